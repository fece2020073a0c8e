package io.tocsin.protocol.framing;

/** How messages are told apart on a channel. */
public enum Framing {
    /** RFC 6242 section 4.3: for hello, and for base 1.0. */
    END_OF_MESSAGE,
    /** RFC 6242 section 4.2: for base 1.1. */
    CHUNKED
}
