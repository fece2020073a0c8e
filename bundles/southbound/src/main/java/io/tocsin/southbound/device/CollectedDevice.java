package io.tocsin.southbound.device;

import io.tocsin.api.Registration;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.Backoff;
import io.tocsin.runtime.RateLimitedLog;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.southbound.netconf.DeviceWorkarounds;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.ssh.ConnectionFailure;
import io.tocsin.southbound.ssh.DeviceHostKey;
import io.tocsin.southbound.ssh.SshConnection;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A device with a valid configuration. It claims its source in the log, and runs a {@link DeviceCollector} whenever the
 * log grants the source to this node, until it is closed.
 */
public final class CollectedDevice implements ManagedDevice, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CollectedDevice.class);
    private static final int ERRORS_PER_MINUTE = 2;

    private final FleetCollector fleet;
    private final CollectorContext context;
    private final DeviceSettings settings;
    private final SerialExecutor executor;
    private final DeviceStatusTracker statusTracker;
    private final DeviceWorkarounds workarounds;
    private final RateLimitedLog errors;
    private final Backoff restartDelays;
    private final ResettableTimer restart;
    private Registration claim;
    private volatile @Nullable DeviceCollector deviceCollector;
    private volatile boolean closed;

    CollectedDevice(FleetCollector fleet, CollectorContext context, DeviceSettings settings) {
        this.fleet = fleet;
        this.context = context;
        this.settings = settings;
        this.workarounds = new DeviceWorkarounds(settings.wire());
        this.executor = context.threads().newSerialExecutor(this::restartAfter);
        this.statusTracker = new DeviceStatusTracker(settings, context.clock());
        this.errors = new RateLimitedLog(LOG, ERRORS_PER_MINUTE, context.clock());
        this.restartDelays = new Backoff(settings.maxReconnectDelay(), new Random());
        this.restart = executor.timer(() ->
                executor.offload(context.threads().blocking(), this::claimAgain, claimed -> {}, this::restartAfter));
        synchronized (this) {
            this.claim = claim();
        }
    }

    private Registration claim() {
        return context.log().claim(settings.name(), new ClaimListener() {
            @Override
            public void granted(SourceWriter writer) {
                executor.execute(() -> start(writer));
            }

            @Override
            public void denied(String owner) {
                executor.execute(() -> {
                    stop();
                    statusTracker.standby(owner);
                });
            }
        });
    }

    @Override
    public DeviceStatus status() {
        DeviceCollector current = deviceCollector;
        return statusTracker.status(current != null ? current.logProblem() : Optional.empty());
    }

    @Override
    public void test(Consumer<DeviceTestStep> steps) throws InterruptedException {
        new ConnectivityCheck(context, settings, workarounds, () -> executor.execute(this::retryRefusedLogins))
                .run(status(), fleet.isListening(), steps);
    }

    @Override
    public synchronized void close() {
        closed = true;
        fleet.forget(this);
        executor.execute(this::stop);
        claim.close();
    }

    DeviceSettings settings() {
        return settings;
    }

    void pushesChanged() {
        executor.execute(this::applyPushes);
    }

    /** Takes over a call home from this device. It runs on the executor of the calling connection. */
    void admit(SshConnection call, DeviceHostKey key) throws ConnectionFailure {
        DeviceCollector current = deviceCollector;
        if (current == null) {
            throw new ConnectionFailure("device " + settings.name() + " is not collected by this node", "");
        }
        call.handOver(executor, current.callHomeTarget());
        executor.execute(() -> current.adopt(call, key));
    }

    /**
     * A task has thrown, so what is in memory about the device cannot be trusted. Its connections are closed, and it is
     * claimed anew. It then resumes from the checkpoints in the log, as it does after a restart.
     */
    private void restartAfter(Throwable cause) {
        restart.set(restartDelays.failed(context.clock().instant()));
        try {
            stop();
        } finally {
            statusTracker.logFailed(ConnectionFailure.unexpected(cause).getMessage());
            errors.error(
                    "Device " + Texts.printable(settings.name()) + " is disconnected after an unexpected error", cause);
        }
    }

    private synchronized boolean claimAgain() {
        if (!closed) {
            claim.close();
            claim = claim();
        }
        return !closed;
    }

    private void start(SourceWriter writer) {
        stop();
        if (!closed) {
            restartDelays.succeeded(context.clock().instant());
            deviceCollector = new DeviceCollector(context, settings, executor, statusTracker, workarounds, writer);
            applyPushes();
        }
    }

    private void retryRefusedLogins() {
        DeviceCollector current = deviceCollector;
        if (current != null) {
            current.retryRefusedLogins();
        }
    }

    private void applyPushes() {
        DeviceCollector current = deviceCollector;
        if (current != null) {
            current.push(fleet.pushesOf(settings.name()));
        }
    }

    private void stop() {
        DeviceCollector current = deviceCollector;
        deviceCollector = null;
        if (current != null) {
            current.stop();
        }
    }
}
