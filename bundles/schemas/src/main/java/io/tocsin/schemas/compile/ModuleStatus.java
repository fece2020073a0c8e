package io.tocsin.schemas.compile;

import io.tocsin.internal.text.Texts;

/**
 * What Tocsin has of one module that a device lists, or that is in the folder.
 *
 * @param hash tells different texts of one name and revision apart, and is empty unless the text is from a device
 * @param error why it is missing or partly unusable, and otherwise empty
 */
public record ModuleStatus(String name, String revision, String namespace, Origin origin, String hash, String error) {
    /** Where the text is from. */
    public enum Origin {
        DEVICE,
        FOLDER,
        /** One of Tocsin's own bundles. */
        TOCSIN,
        /** There is no text, or none yet. */
        NONE
    }

    ModuleStatus withError(String problem) {
        return new ModuleStatus(name, revision, namespace, origin, hash, Texts.printable(problem));
    }
}
