package io.tocsin.registry;

import io.tocsin.api.RefusedException;
import io.tocsin.internal.text.Texts;

/** Checks the names of streams, sources, filters and durable consumers. */
final class NameRules {
    private static final int MAX_LENGTH = 200;

    private NameRules() {}

    /** Refuses a name that could not be shown or typed as it is. An example of {@code what} is "a stream". */
    static String check(String what, String name) {
        if (name.isBlank()) {
            throw refusal(what, name, "it is empty");
        }
        if (name.length() > MAX_LENGTH) {
            throw refusal(what, name, "it is longer than " + MAX_LENGTH + " characters");
        }
        if (!name.equals(name.strip())) {
            throw refusal(what, name, "it starts or ends with a space");
        }
        if (!name.equals(Texts.printable(name))) {
            throw refusal(what, name, "it has an invisible character");
        }
        return name;
    }

    static RefusedException refusal(String what, String name, String why) {
        return new RefusedException(
                RefusedException.Reason.INVALID_NAME, Texts.quote(name) + " cannot name " + what + ": " + why);
    }
}
