package io.tocsin.store;

import io.tocsin.api.RefusedException;
import io.tocsin.store.disk.PrivateFiles;
import io.tocsin.store.segment.BatchDraft;
import io.tocsin.store.segment.EventBatch;
import io.tocsin.store.segment.LogPosition;
import io.tocsin.store.segment.LowMemory;
import io.tocsin.store.segment.SegmentWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The thread that writes to the log. It takes the waiting appends as a group and stores them in one write. If that
 * fails, it keeps trying until it succeeds or the log is closed.
 */
final class LogAppender implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(LogAppender.class);
    private static final long MAX_GROUP_WEIGHT = 512 << 10;
    private static final Duration RETRY_DELAY = Duration.ofMillis(250);

    private final AppendQueue queue;
    private final SegmentWriter writer;
    private final LogHead head;
    private final LogMaintenance maintenance;
    private final Supplier<LogSettings> settings;
    private volatile @Nullable String problem;
    private @Nullable Throwable failure;
    private boolean givenUp;

    // The state of the group in hand is kept here, so that a step that runs out of memory can be repeated.
    private final List<PendingAppend> group = new ArrayList<>();
    private LogPosition startOfGroup = LogPosition.ORIGIN;
    private @Nullable List<EventBatch> written;
    private boolean rolled;

    LogAppender(
            AppendQueue queue,
            SegmentWriter writer,
            LogHead head,
            LogMaintenance maintenance,
            Supplier<LogSettings> settings) {
        this.queue = queue;
        this.writer = writer;
        this.head = head;
        this.maintenance = maintenance;
        this.settings = settings;
    }

    /** Returns why appends are waiting, or empty if they are not. */
    Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    @Override
    public void run() {
        // The steps are created once, so that going from one to the next needs no memory.
        Runnable take = this::take;
        Runnable write = this::writeUntilClosed;
        Runnable complete = this::complete;
        for (LowMemory.retry(take); !group.isEmpty(); LowMemory.retry(take)) {
            LowMemory.retry(write);
            LowMemory.retry(complete);
            group.clear();
            written = null;
        }
    }

    private void take() {
        startOfGroup = head.logPosition();
        while (group.isEmpty()) {
            try {
                queue.take(group, Math.min(MAX_GROUP_WEIGHT, settings.get().segmentBytes() / 2));
                return;
            } catch (InterruptedException e) {
                LOG.debug("Only closing the log ends its writer", e);
            }
        }
    }

    /** Nothing is written after a group that was given up, so the log never has a hole. */
    private void writeUntilClosed() {
        while (written == null && !givenUp) {
            try {
                write();
            } catch (IOException | RuntimeException | Error e) {
                boolean first = problem == null;
                failure = e;
                problem = "cannot write: " + PrivateFiles.describe(e);
                if (first) {
                    LOG.error(
                            "Collection is paused, and resumes by itself once this is mended. The log {}", problem, e);
                }
                givenUp = !awaitRetry();
            }
        }
    }

    private void write() throws IOException {
        if (group.stream().allMatch(append -> append.draft().isEmpty())) {
            written = List.of();
            return;
        }
        LogSettings current = settings.get();
        synchronized (writer) {
            rolled = writer.rollIfDue(current.segmentBytes(), current.segmentAge());
            List<BatchDraft> drafts = new ArrayList<>(group.size());
            for (PendingAppend append : group) {
                if (!append.draft().isEmpty()) {
                    drafts.add(append.draftAfter(writer.rollbacks()));
                }
            }
            written = writer.write(drafts, current.fsync().isZero());
        }
    }

    /** Makes the group readable and completes its results. It is safe to repeat. */
    private void complete() {
        List<EventBatch> batches = written;
        if (batches == null) {
            RefusedException refusal = new RefusedException(
                    RefusedException.Reason.UNAVAILABLE, "the log was closed while it could not write: " + problem);
            refusal.initCause(failure);
            group.forEach(append -> append.result().completeExceptionally(refusal));
            return;
        }
        if (!batches.isEmpty()) {
            maintenance.afterWrite(rolled);
            if (problem != null) {
                problem = null;
                LOG.info("The log can be written again, and collection resumes");
            }
        }
        head.advance(batches);
        LogPosition end = startOfGroup;
        Iterator<EventBatch> remaining = batches.iterator();
        for (PendingAppend append : group) {
            if (!append.draft().isEmpty()) {
                EventBatch batch = remaining.next();
                end = batch.count() > 0 ? batch.end() : end;
            }
            append.result().complete(end.toPosition());
        }
    }

    private boolean awaitRetry() {
        try {
            return queue.awaitUnlessClosed(RETRY_DELAY);
        } catch (InterruptedException e) {
            return true;
        }
    }
}
