package io.tocsin.southbound.device;

import io.tocsin.api.Registration;
import io.tocsin.internal.log.Claimant;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.status.Device;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.southbound.run.Strand;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.ssh.HostKey;
import io.tocsin.southbound.ssh.Link;
import io.tocsin.southbound.ssh.LinkFailure;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A well-configured device. It is collected from whenever the log grants it to this node, until it is closed. */
public final class CollectedDevice implements Device, AutoCloseable {
    private final Collector collector;
    private final Shared shared;
    private final DeviceSettings settings;
    private final Strand strand;
    private final StatusBoard board;
    private final Registration claim;
    private volatile @Nullable Collecting collecting;
    private volatile boolean closed;

    CollectedDevice(Collector collector, Shared shared, DeviceSettings settings) {
        this.collector = collector;
        this.shared = shared;
        this.settings = settings;
        this.strand = new Strand(shared.threads());
        this.board = new StatusBoard(settings, shared.clock());
        this.claim = shared.log().claim(settings.name(), new Claimant() {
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
        new Trial(shared, settings).run(status(), collector.isListening(), steps);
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
    void admit(Link call, HostKey key) throws LinkFailure {
        Collecting current = collecting;
        if (current == null) {
            throw new LinkFailure("device " + settings.name() + " is not collected by this node", "");
        }
        call.handOver(strand, current.callee());
        strand.execute(() -> current.adopt(call, key));
    }

    private void start(SourceWriter writer) {
        stop();
        if (!closed) {
            collecting = new Collecting(shared, settings, strand, board, writer);
            applyPushes();
        }
    }

    private void applyPushes() {
        Collecting current = collecting;
        if (current != null) {
            current.push(collector.pushesOf(settings.name()));
        }
    }

    private void stop() {
        Collecting current = collecting;
        collecting = null;
        if (current != null) {
            current.stop();
        }
    }
}
