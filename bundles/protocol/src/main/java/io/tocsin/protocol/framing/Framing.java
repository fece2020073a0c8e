package io.tocsin.protocol.framing;

/** The two ways in which messages are separated on a channel. */
public enum Framing {
    /** Each message ends with {@code ]]>]]>} (RFC 6242 section 4.3). It is used for hello, and for base 1.0. */
    END_OF_MESSAGE,
    /** Each message is a series of chunks with their sizes (RFC 6242 section 4.2). It is used for base 1.1. */
    CHUNKED
}
