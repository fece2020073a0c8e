package io.tocsin.store;

import io.tocsin.api.RefusedException;
import io.tocsin.store.disk.PrivateFiles;
import io.tocsin.store.segment.BatchDraft;
import io.tocsin.store.segment.EventBatch;
import io.tocsin.store.segment.LogPosition;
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

/** The writing thread. All that waits goes to the disk in one write; when that fails, it keeps trying. */
final class LogAppender implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(LogAppender.class);
    private static final long GROUP_WEIGHT = 512 << 10;
    private static final Duration RETRY = Duration.ofMillis(250);

    private final AppendQueue queue;
    private final SegmentWriter writer;
    private final LogHead head;
    private final LogMaintenance keeper;
    private final Supplier<LogSettings> settings;
    private volatile @Nullable String problem;

    LogAppender(
            AppendQueue queue,
            SegmentWriter writer,
            LogHead head,
            LogMaintenance keeper,
            Supplier<LogSettings> settings) {
        this.queue = queue;
        this.writer = writer;
        this.head = head;
        this.keeper = keeper;
        this.settings = settings;
    }

    /** Why appends are waiting. */
    Optional<String> problem() {
        return Optional.ofNullable(problem);
    }

    @Override
    public void run() {
        boolean failedForGood = false;
        for (List<PendingAppend> group = take(); !group.isEmpty(); group = take()) {
            // Nothing is written after a group that was given up: the log never has a hole.
            failedForGood = failedForGood || !store(group);
            if (failedForGood) {
                RefusedException refusal = new RefusedException(
                        RefusedException.Reason.UNAVAILABLE, "the log was closed while it could not write: " + problem);
                group.forEach(append -> append.result().completeExceptionally(refusal));
            }
        }
    }

    private List<PendingAppend> take() {
        while (true) {
            try {
                return queue.take(Math.min(GROUP_WEIGHT, settings.get().segmentBytes() / 2));
            } catch (InterruptedException e) {
                LOG.debug("Only closing the log ends its writer", e);
            }
        }
    }

    private boolean store(List<PendingAppend> group) {
        List<BatchDraft> drafts = new ArrayList<>(group.size());
        for (PendingAppend append : group) {
            if (!append.draft().isEmpty()) {
                drafts.add(append.draft());
            }
        }
        List<EventBatch> batches = drafts.isEmpty() ? List.of() : writeUntilClosed(drafts);
        if (batches == null) {
            return false;
        }
        LogPosition end = head.place();
        head.advance(batches);
        Iterator<EventBatch> written = batches.iterator();
        for (PendingAppend append : group) {
            if (!append.draft().isEmpty()) {
                EventBatch batch = written.next();
                end = batch.count() > 0 ? batch.end() : end;
            }
            append.result().complete(end.position());
        }
        return true;
    }

    private @Nullable List<EventBatch> writeUntilClosed(List<BatchDraft> drafts) {
        do {
            try {
                List<EventBatch> batches = write(drafts);
                if (problem != null) {
                    problem = null;
                    LOG.info("The log can be written again, and collection resumes");
                }
                return batches;
            } catch (IOException | RuntimeException | OutOfMemoryError e) {
                String cause = "cannot write: " + PrivateFiles.describe(e);
                if (problem == null) {
                    LOG.error("Collection is paused, and resumes by itself once this is mended. The log {}", cause);
                }
                problem = cause;
            }
        } while (pause());
        return null;
    }

    private List<EventBatch> write(List<BatchDraft> drafts) throws IOException {
        LogSettings current = settings.get();
        boolean rolled = writer.rollIfDue(current.segmentBytes(), current.segmentAge());
        List<EventBatch> batches = writer.write(drafts, current.fsync().isZero());
        keeper.written(rolled);
        return batches;
    }

    private boolean pause() {
        try {
            return queue.staysOpenFor(RETRY);
        } catch (InterruptedException e) {
            return true;
        }
    }
}
