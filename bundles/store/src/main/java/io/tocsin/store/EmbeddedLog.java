package io.tocsin.store;

import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.log.StateStore;
import io.tocsin.runtime.Threads;
import io.tocsin.store.disk.DamageReport;
import io.tocsin.store.disk.DirectoryLock;
import io.tocsin.store.disk.DiskIo;
import io.tocsin.store.disk.FileStateStore;
import io.tocsin.store.disk.PrivateFiles;
import io.tocsin.store.segment.LogPosition;
import io.tocsin.store.segment.LogSegments;
import io.tocsin.store.segment.SegmentHeader;
import io.tocsin.store.segment.SegmentWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The event log of a single node, stored in one directory. All events have one total order. It runs two threads until
 * it is closed: {@link LogAppender} writes, and {@link LogMaintenance} syncs and applies retention.
 */
public final class EmbeddedLog implements EventLog, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedLog.class);

    private final Path directory;
    private final DirectoryLock lock;
    private final LogSegments segments;
    private final SegmentWriter writer;
    private final DamageReport damage = new DamageReport();
    private final FileStateStore stateFiles;
    private final StateStore state;
    private final LogHead head;
    private final AppendQueue queue = new AppendQueue();
    private final SourceClaims claims;
    private final LogMaintenance maintenance;
    private final LogAppender appender;
    private final Thread writerThread;
    private final Thread maintenanceThread;
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile LogSettings settings;

    private EmbeddedLog(Path directory, DirectoryLock lock, LogSettings settings, Clock clock, DiskIo io)
            throws IOException {
        this.directory = directory;
        this.lock = lock;
        this.settings = settings;
        segments = new LogSegments(directory, clock.instant(), io, damage);
        writer = new SegmentWriter(segments, clock, this::rolledBack);
        if (segments.newest() == null) {
            // The first header records the creation time.
            writer.roll();
        }
        stateFiles = new FileStateStore(directory.resolve("state"), io, damage);
        state = new LogStateStore(stateFiles, writer);
        head = new LogHead(segments.nextHeader().previousEnd());
        claims = new SourceClaims(queue, writer);
        maintenance = new LogMaintenance(segments, writer, head, clock, () -> this.settings);
        appender = new LogAppender(queue, writer, head, maintenance, () -> this.settings);
        writerThread = startThread(appender, "tocsin-store-writer");
        maintenanceThread = startThread(maintenance, "tocsin-store-keeper");
    }

    /** Opens or creates a log that keeps everything. */
    public static EmbeddedLog open(Path directory, Clock clock) throws IOException {
        return open(directory, LogSettings.KEEP_ALL, clock);
    }

    /**
     * Opens or creates a log.
     *
     * @param clock gives the creation time and the times that retention goes by
     * @throws IOException if the directory is in use, cannot be written, or holds a later format
     */
    public static EmbeddedLog open(Path directory, LogSettings settings, Clock clock) throws IOException {
        return open(directory, settings, clock, DiskIo.REAL);
    }

    /** Opens or creates a log whose segments are read and written through {@code io}. */
    public static EmbeddedLog open(Path directory, LogSettings settings, Clock clock, DiskIo io) throws IOException {
        DirectoryLock lock = DirectoryLock.acquire(directory);
        try {
            return new EmbeddedLog(directory.toAbsolutePath(), lock, settings, clock, io);
        } catch (IOException | RuntimeException | Error e) {
            lock.close();
            throw e;
        }
    }

    private static Thread startThread(Runnable task, String name) {
        Thread thread = Threads.create(name, EmbeddedLog.class, task);
        thread.start();
        return thread;
    }

    private void rolledBack(long damagedSegment) {
        head.bypassCache(damagedSegment);
        claims.regrantAll();
    }

    /** Returns all of {@link #state}, by table and key. */
    public Map<String, Map<String, String>> stateTables() throws IOException {
        return stateFiles.tables();
    }

    /** Changes the settings with immediate effect. */
    public void configure(LogSettings changed) {
        settings = changed;
        maintenance.wake();
    }

    /** Applies retention now. The log also does this by itself every second. */
    public void applyRetention() throws IOException {
        maintenance.applyRetention();
    }

    /** Returns every checkpoint, by source and feed. */
    public Map<String, Map<String, String>> checkpoints() {
        return Map.copyOf(writer.checkpoints());
    }

    @Override
    public CompletableFuture<Position> append(String source, List<LogEntry> entries) {
        return queue.offer(PendingAppend.of(source, entries, Map.of(), 0));
    }

    @Override
    public Registration claim(String source, ClaimListener listener) {
        return claims.claim(source, listener);
    }

    @Override
    public Position head() {
        return head.position();
    }

    @Override
    public Position tail() {
        return segments.tail().toPosition();
    }

    @Override
    public LogReader read(Position after, LogSelection selection) {
        return new EmbeddedLogReader(segments, head, LogPosition.of(after), selection);
    }

    @Override
    public Position rewind(Position from, Position floor, int events) {
        LogPosition earlier = segments.rewind(LogPosition.of(from), events);
        return LogPosition.of(floor).isBefore(earlier) ? earlier.toPosition() : floor;
    }

    @Override
    public Position beforeEvent(Position position) {
        LogPosition after = LogPosition.of(position);
        return after.withOrdinal(Math.max(0, after.ordinal() - 1)).toPosition();
    }

    @Override
    public Registration onAppend(Runnable listener) {
        return head.addListener(listener);
    }

    @Override
    public StateStore state() {
        return state;
    }

    @Override
    public LogStatus status() {
        SegmentHeader oldest = segments.oldestHeader();
        long maxBytes = settings.retentionSize();
        Optional<String> problem =
                appender.problem().or(() -> writer.repairFailure().map(cause -> "cannot write: " + cause));
        List<String> warnings = new ArrayList<>(damage.warnings());
        maintenance.failure().filter(failure -> problem.isEmpty()).ifPresent(warnings::add);
        return new LogStatus(
                directory.toString(),
                oldest.created(),
                oldest.previousEnd().equals(LogPosition.ORIGIN) ? Optional.empty() : Optional.of(oldest.previousTime()),
                segments.events(),
                segments.bytes(),
                maxBytes == Long.MAX_VALUE ? 0 : maxBytes,
                head.appendedEvents(),
                damage.damagedBatches(),
                problem,
                warnings);
    }

    /** Writes the waiting appends, or fails them if the disk does not take them, and then unlocks the directory. */
    @Override
    public void close() {
        if (closed.getAndSet(true)) {
            return;
        }
        queue.close();
        join(writerThread);
        maintenance.stop();
        join(maintenanceThread);
        claims.denyAll();
        try (lock) {
            writer.close();
        } catch (IOException e) {
            LOG.error("Cannot close the log in {}: {}", directory, PrivateFiles.describe(e), e);
        }
    }

    private static void join(Thread thread) {
        boolean interrupted = false;
        while (thread.isAlive() && !thread.equals(Thread.currentThread())) {
            try {
                thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
