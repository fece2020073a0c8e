package io.tocsin.southbound.device;

import io.tocsin.api.Registration;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.southbound.run.SerialExecutor;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.ssh.ConnectionFailure;
import io.tocsin.southbound.ssh.DeviceHostKey;
import io.tocsin.southbound.ssh.SshConnection;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A well-configured device. It is collected from whenever the log grants it to this node, until it is closed. */
public final class CollectedDevice implements ManagedDevice, AutoCloseable {
    private final FleetCollector collector;
    private final CollectorContext shared;
    private final DeviceSettings settings;
    private final SerialExecutor strand;
    private final DeviceStatusTracker board;
    private final Registration claim;
    private volatile @Nullable DeviceCollector collecting;
    private volatile boolean closed;

    CollectedDevice(FleetCollector collector, CollectorContext shared, DeviceSettings settings) {
        this.collector = collector;
        this.shared = shared;
        this.settings = settings;
        this.strand = new SerialExecutor(shared.threads());
        this.board = new DeviceStatusTracker(settings, shared.clock());
        this.claim = shared.log().claim(settings.name(), new ClaimListener() {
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
        new ConnectivityCheck(shared, settings).run(status(), collector.isListening(), steps);
    }

    @Override
    public void close() {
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

    private void start(SourceWriter writer) {
        stop();
        if (!closed) {
            collecting = new DeviceCollector(shared, settings, strand, board, writer);
            applyPushes();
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
