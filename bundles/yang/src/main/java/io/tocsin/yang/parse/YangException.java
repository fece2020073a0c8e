package io.tocsin.yang.parse;

/** Reports a module, or data for a module, that cannot be accepted. The message is one printable line. */
public class YangException extends Exception {
    private static final long serialVersionUID = 1L;

    public YangException(String reason) {
        // A broken module can cause one of these for each of its leaves, and nobody needs their stack traces.
        super(reason, null, false, false);
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
