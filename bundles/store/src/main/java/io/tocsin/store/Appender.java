package io.tocsin.store;

import io.tocsin.api.RefusedException;
import io.tocsin.store.disk.PrivateFiles;
import io.tocsin.store.segment.Batch;
import io.tocsin.store.segment.Draft;
import io.tocsin.store.segment.Place;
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
final class Appender implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(Appender.class);
    private static final long GROUP_WEIGHT = 512 << 10;
    private static final Duration RETRY = Duration.ofMillis(250);

    private final AppendQueue queue;
    private final SegmentWriter writer;
    private final Head head;
    private final Keeper keeper;
    private final Supplier<LogSettings> settings;
    private volatile @Nullable String problem;

    Appender(AppendQueue queue, SegmentWriter writer, Head head, Keeper keeper, Supplier<LogSettings> settings) {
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
        for (List<Append> group = take(); !group.isEmpty(); group = take()) {
            // Nothing is written after a group that was given up: the log never has a hole.
            failedForGood = failedForGood || !store(group);
            if (failedForGood) {
                RefusedException refusal = new RefusedException(
                        RefusedException.Reason.UNAVAILABLE, "the log was closed while it could not write: " + problem);
                group.forEach(append -> append.result().completeExceptionally(refusal));
            }
        }
    }

    private List<Append> take() {
        while (true) {
            try {
                return queue.take(Math.min(GROUP_WEIGHT, settings.get().segmentBytes() / 2));
            } catch (InterruptedException e) {
                LOG.debug("Only closing the log ends its writer", e);
            }
        }
    }

    private boolean store(List<Append> group) {
        List<Draft> drafts = new ArrayList<>(group.size());
        for (Append append : group) {
            if (!append.draft().isEmpty()) {
                drafts.add(append.draft());
            }
        }
        List<Batch> batches = drafts.isEmpty() ? List.of() : writeUntilClosed(drafts);
        if (batches == null) {
            return false;
        }
        Place end = head.place();
        head.advance(batches);
        Iterator<Batch> written = batches.iterator();
        for (Append append : group) {
            if (!append.draft().isEmpty()) {
                Batch batch = written.next();
                end = batch.count() > 0 ? batch.end() : end;
            }
            append.result().complete(end.position());
        }
        return true;
    }

    private @Nullable List<Batch> writeUntilClosed(List<Draft> drafts) {
        do {
            try {
                List<Batch> batches = write(drafts);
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

    private List<Batch> write(List<Draft> drafts) throws IOException {
        LogSettings current = settings.get();
        boolean rolled = writer.rollIfDue(current.segmentBytes(), current.segmentAge());
        List<Batch> batches = writer.write(drafts, current.fsync().isZero());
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
