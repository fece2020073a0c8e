package io.tocsin.simulator;

/** A way of subscribing that a device understands. */
public enum DeviceDialect {
    /** {@code create-subscription}. */
    RFC_5277,
    /** {@code establish-subscription} for streams, and for datastores as in RFC 8641. */
    RFC_8639,
    /** YANG-Push as Cisco IOS-XE took it from the drafts. */
    IOS_XE
}
