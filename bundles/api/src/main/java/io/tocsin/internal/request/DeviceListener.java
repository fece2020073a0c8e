package io.tocsin.internal.request;

import io.tocsin.internal.log.LogEntry;

/** Is told which devices can take requests. It is called on the threads that collect, and must return at once. */
public interface DeviceListener {
    /** A subscription of the device stands, for the first time or after a failure, so requests can be sent. */
    void connected(ConnectedDevice device);

    /** The device has lost a subscription, or this node no longer collects from it. */
    default void disconnected(String device) {}

    /**
     * The device has sent its first event of some type on some feed since it was reported as connected. The event may
     * not be in the log yet.
     */
    default void firstEventOfType(String device, LogEntry event) {}
}
