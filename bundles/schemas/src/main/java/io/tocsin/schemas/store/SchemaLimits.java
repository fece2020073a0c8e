package io.tocsin.schemas.store;

import io.tocsin.config.UnitParser;
import java.util.Optional;

/**
 * The limits on what is fetched or read from the folder. Sizes count characters.
 *
 * @param modules how many modules one device, or the folder, may have
 * @param setSize the size of all of those
 * @param totalSize the size of all stored texts
 */
public record SchemaLimits(long moduleSize, int modules, long setSize, long totalSize) {
    private static final String REFUSAL = "refused: ";

    /** Returns why a further text is not taken, given the size of the others in its set and in the store. */
    public Optional<String> refusal(long size, long othersInSet, long othersInStore) {
        if (size > moduleSize) {
            return refusal("it is larger than max.module.size, " + UnitParser.formatSize(moduleSize));
        }
        if (size + othersInSet > setSize) {
            return refusal("with it the modules are larger than max.set.size, " + UnitParser.formatSize(setSize));
        }
        return size + othersInStore > totalSize
                ? refusal("with it all stored modules are larger than max.total.size, "
                        + UnitParser.formatSize(totalSize))
                : Optional.empty();
    }

    /** Returns why a module is not taken that has this many others ahead of it. */
    public Optional<String> refusal(int others) {
        return others >= modules ? refusal("there are more modules than max.modules, " + modules) : Optional.empty();
    }

    /** Says whether an error is one of these refusals, which another limit may lift. */
    public static boolean isRefusal(String error) {
        return error.startsWith(REFUSAL);
    }

    private static Optional<String> refusal(String reason) {
        return Optional.of(REFUSAL + reason + ", in io.tocsin.schemas.cfg");
    }
}
