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
import java.util.Random;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A well-configured device. It is collected from whenever the log grants it to this node, until it is closed. */
public final class CollectedDevice implements ManagedDevice, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CollectedDevice.class);
    private static final int ERRORS_PER_MINUTE = 2;

    private final FleetCollector collector;
    private final CollectorContext shared;
    private final DeviceSettings settings;
    private final SerialExecutor strand;
    private final DeviceStatusTracker board;
    private final DeviceWorkarounds workarounds;
    private final RateLimitedLog errors;
    private final Backoff restartDelays;
    private final ResettableTimer restart;
    private Registration claim;
    private volatile @Nullable DeviceCollector collecting;
    private volatile boolean closed;

    CollectedDevice(FleetCollector collector, CollectorContext shared, DeviceSettings settings) {
        this.collector = collector;
        this.shared = shared;
        this.settings = settings;
        this.workarounds = new DeviceWorkarounds(settings.wire());
        this.strand = shared.threads().newSerialExecutor(this::restartAfter);
        this.board = new DeviceStatusTracker(settings, shared.clock());
        this.errors = new RateLimitedLog(LOG, ERRORS_PER_MINUTE, shared.clock());
        this.restartDelays = new Backoff(settings.longestPause(), new Random());
        this.restart = strand.timer(
                () -> strand.offload(shared.threads().blocking(), this::claimAgain, claimed -> {}, this::restartAfter));
        synchronized (this) {
            this.claim = claim();
        }
    }

    private Registration claim() {
        return shared.log().claim(settings.name(), new ClaimListener() {
            @Override
            public void granted(SourceWriter writer) {
                strand.execute(() -> start(writer));
            }

            @Override
            public void denied(String owner) {
                strand.execute(() -> {
                    stop();
                    board.standby(owner);
                });
            }
        });
    }

    @Override
    public DeviceStatus status() {
        return board.status();
    }

    @Override
    public void test(Consumer<DeviceTestStep> steps) throws InterruptedException {
        new ConnectivityCheck(shared, settings, workarounds, () -> strand.execute(this::retryRefusedLogins))
                .run(status(), collector.isListening(), steps);
    }

    @Override
    public synchronized void close() {
        closed = true;
        collector.forget(this);
        strand.execute(this::stop);
        claim.close();
    }

    DeviceSettings settings() {
        return settings;
    }

    void pushesChanged() {
        strand.execute(this::applyPushes);
    }

    /** On the caller's strand. */
    void admit(SshConnection call, DeviceHostKey key) throws ConnectionFailure {
        DeviceCollector current = collecting;
        if (current == null) {
            throw new ConnectionFailure("device " + settings.name() + " is not collected by this node", "");
        }
        call.handOver(strand, current.callee());
        strand.execute(() -> current.adopt(call, key));
    }

    /**
     * A task has thrown, so what is in memory about the device cannot be trusted. Its connections are closed, and it is
     * claimed anew. It then resumes from the checkpoints in the log, as it does after a restart.
     */
    private void restartAfter(Throwable cause) {
        restart.set(restartDelays.failed(shared.clock().instant()));
        try {
            stop();
        } finally {
            board.logFailed(ConnectionFailure.unexpected(cause).getMessage());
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
            restartDelays.succeeded(shared.clock().instant());
            collecting = new DeviceCollector(shared, settings, strand, board, workarounds, writer);
            applyPushes();
        }
    }

    private void retryRefusedLogins() {
        DeviceCollector current = collecting;
        if (current != null) {
            current.retryRefusedLogins();
        }
    }

    private void applyPushes() {
        DeviceCollector current = collecting;
        if (current != null) {
            current.push(collector.pushesOf(settings.name()));
        }
    }

    private void stop() {
        DeviceCollector current = collecting;
        collecting = null;
        if (current != null) {
            current.stop();
        }
    }
}
