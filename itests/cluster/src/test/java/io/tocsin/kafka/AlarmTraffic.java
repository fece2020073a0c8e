package io.tocsin.kafka;

import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import java.util.Collection;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Has each device send an alarm every 20 ms until it is closed. */
final class AlarmTraffic implements AutoCloseable {
    private final ScheduledExecutorService thread = Executors.newSingleThreadScheduledExecutor();

    AlarmTraffic(Collection<SimulatedDevice> devices) {
        thread.scheduleWithFixedDelay(
                () -> devices.forEach(device -> device.emitAlarms(1)), 0, 20, TimeUnit.MILLISECONDS);
    }

    @Override
    public void close() {
        thread.shutdown();
        Wait.that("the traffic ends").until(thread::isTerminated);
    }
}
