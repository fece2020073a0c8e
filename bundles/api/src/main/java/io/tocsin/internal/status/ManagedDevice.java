package io.tocsin.internal.status;

import java.util.function.Consumer;

/** Registered as a service for each configured device, valid or not. */
public interface ManagedDevice {
    /** Cheap, and never blocks. */
    DeviceStatus status();

    /**
     * Tries the device on a connection of its own, step by step, until one fails. It stores nothing and remembers no
     * host key. Blocks, for a bounded time, and can be interrupted.
     */
    void test(Consumer<DeviceTestStep> steps) throws InterruptedException;
}
