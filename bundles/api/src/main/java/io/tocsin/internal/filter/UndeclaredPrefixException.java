package io.tocsin.internal.filter;

import io.tocsin.internal.text.Texts;

/**
 * Is the cause of a filter's refusal if the filter has a prefix that is neither declared nor the name of a known module.
 * Such a filter can become right without being changed, once the module is known.
 */
public final class UndeclaredPrefixException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public UndeclaredPrefixException(String prefix) {
        super("the namespace prefix " + Texts.quote(prefix)
                + " is undeclared, and is not the name of a known YANG module");
    }

    public static boolean isCauseOf(Throwable refusal) {
        return refusal.getCause() instanceof UndeclaredPrefixException;
    }
}
