package io.tocsin.simulator;

/** A habit of real equipment that a device can take on. */
public enum Quirk {
    /** Stream discovery answers with no data. */
    EMPTY_DISCOVERY,
    /** Nothing marks the end of a replay. */
    NO_REPLAY_MARKER,
    /** A stream subscription with a filter is refused. */
    REFUSES_FILTERS,
    /** A connection carries one channel at a time. */
    ONE_CHANNEL,
    /** Only SHA-1 key exchange, an {@code ssh-rsa} host key and a CBC cipher are offered. */
    LEGACY_ALGORITHMS,
    /** The lines of Junos' outbound SSH come before the SSH banner. */
    JUNOS_PREAMBLE,
    /** The subsystem starts and then says nothing. */
    NO_HELLO
}
