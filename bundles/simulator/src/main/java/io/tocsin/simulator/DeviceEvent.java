package io.tocsin.simulator;

import java.time.Instant;
import java.util.function.Supplier;

/**
 * An event that a device has emitted.
 *
 * @param module the name of the YANG module that the event belongs to; empty for raw bytes
 * @param time the event time, by the device's clock
 * @param message makes the notification in its RFC 5277 form, so that a log of alarms need not hold their bytes
 * @param raw whether the message is sent as it is, whatever form the device gives its other notifications
 */
record DeviceEvent(String stream, String module, Instant time, Supplier<byte[]> message, boolean raw) {
    /** Returns a module's name, relying on the custom that its namespace ends with that name. */
    static String moduleOf(String namespace) {
        return namespace.replaceFirst(".*[:/]", "");
    }

    /** An event of the default stream is also in the stream that is named after its module. */
    boolean isIn(String streamName) {
        return stream.equals(streamName)
                || (stream.equals(SimulatedDevice.DEFAULT_STREAM) && module.equals(streamName));
    }
}
