package io.tocsin.yang.json;

/** Ends a conversion by the modules, because the data does not fit them. The conversion without modules then follows. */
final class MismatchException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    MismatchException(String reason) {
        // Every event of a device without modules causes one of these, so it has no stack trace.
        super(reason, null, false, false);
    }
}
