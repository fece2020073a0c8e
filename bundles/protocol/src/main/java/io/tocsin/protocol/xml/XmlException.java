package io.tocsin.protocol.xml;

/** Reports XML that cannot be accepted. The message is one printable line that names the cause. */
public final class XmlException extends Exception {
    private static final long serialVersionUID = 1L;

    public XmlException(String reason) {
        super(reason);
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
