package io.tocsin.simulator;

/** A way of subscribing that a device understands. */
public enum DeviceDialect {
    /** The device accepts {@code create-subscription}. */
    RFC_5277,
    /** The device accepts {@code establish-subscription}, for streams and, as in RFC 8641, for datastores. */
    RFC_8639,
    /** The device accepts the YANG-Push of Cisco IOS-XE, which follows the drafts of RFC 8641. */
    IOS_XE
}
