package io.tocsin.internal.status;

import java.io.IOException;
import java.util.function.Consumer;

/** Reports on one device and tests its connection. {@link ManagedDevices} has one for each configured device. */
public interface ManagedDevice {
    /** Returns the device's current status. It is cheap and never blocks. */
    DeviceStatus status();

    /**
     * Tests the device on a separate connection, step by step, until a step fails. It stores no event and remembers no
     * host key. It blocks for a bounded time, and can be interrupted.
     */
    void test(Consumer<DeviceTestStep> steps) throws InterruptedException;

    /**
     * Starts or stops collection, whatever the device's key {@code enabled} says. The choice is stored with the log, so
     * it lasts across restarts and holds for a whole cluster. It blocks on I/O.
     *
     * @throws IOException if the choice could not be stored; nothing has changed then
     */
    default void setEnabled(boolean enabled) throws IOException {
        throw new IOException("this device cannot be switched on or off");
    }
}
