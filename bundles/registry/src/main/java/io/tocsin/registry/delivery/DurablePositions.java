package io.tocsin.registry.delivery;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.log.StateStore;
import io.tocsin.internal.text.Texts;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Stores the positions of durable subscriptions, about once a second. A stored position is never ahead of what its
 * consumer has flushed.
 */
public final class DurablePositions {
    private static final Logger LOG = LoggerFactory.getLogger(DurablePositions.class);
    private static final Duration INTERVAL = Duration.ofSeconds(1);

    private final StateStore store;
    private final ConsumerThreadPool workers;
    private final Map<String, DurablePosition> byName = new ConcurrentHashMap<>();
    private volatile @Nullable Throwable failure;

    DurablePositions(StateStore store, ConsumerThreadPool workers) {
        this.store = store;
        this.workers = workers;
        workers.later(INTERVAL, this::saveAndRepeat);
    }

    /**
     * Takes a name for one subscription. If the last holder is just ending, this waits for its final position.
     *
     * @param first where a name that is new begins; stored before this returns, so that a crash cannot lose it
     * @throws RefusedException if the name is in use, or its place cannot be read or written
     */
    public DurablePosition take(String name, Supplier<Position> first) {
        DurablePosition previous = byName.get(name);
        boolean released = previous != null && previous.awaitRelease();
        synchronized (this) {
            try {
                if (released && previous != null) {
                    previous.save();
                    byName.remove(name, previous);
                }
                if (byName.containsKey(name)) {
                    throw new RefusedException(
                            RefusedException.Reason.NAME_TAKEN,
                            "durable name " + Texts.quote(name) + " is in use by another subscription");
                }
                Optional<Position> stored =
                        store.get(StateStore.POSITIONS, name).map(Position::new);
                DurablePosition durable = new DurablePosition(name, stored.orElseGet(first), stored.isEmpty());
                if (durable.isNew) {
                    store.put(StateStore.POSITIONS, name, durable.saved.text());
                }
                byName.put(name, durable);
                return durable;
            } catch (IOException e) {
                throw new RefusedException(
                        RefusedException.Reason.UNAVAILABLE,
                        "the position of " + Texts.quote(name) + " cannot be kept: " + DeliveryEngine.describe(e));
            }
        }
    }

    private void saveAndRepeat() {
        try {
            save();
        } finally {
            workers.later(INTERVAL, this::saveAndRepeat);
        }
    }

    synchronized void save() {
        try {
            for (DurablePosition durable : List.copyOf(byName.values())) {
                boolean last = durable.isFinished();
                durable.save();
                if (last) {
                    byName.remove(durable.name, durable);
                }
            }
            failure = null;
        } catch (IOException | RuntimeException | Error e) {
            if (failure == null) {
                LOG.warn("Cannot store the positions of durable consumers; after a restart, events may come again", e);
            }
            failure = e;
        }
    }

    /** Says why the positions cannot be stored, if they cannot. */
    Optional<String> problem() {
        return Optional.ofNullable(failure)
                .map(cause -> "The positions of durable consumers cannot be stored: " + DeliveryEngine.describe(cause));
    }

    /** Tracks the position of one durable name, which one subscription at a time may use. */
    public final class DurablePosition {
        private final String name;
        private final boolean isNew;
        private volatile Position saved;
        private volatile @Nullable SubscriptionCursor cursor;

        private DurablePosition(String name, Position position, boolean isNew) {
            this.name = name;
            this.saved = position;
            this.isNew = isNew;
        }

        /** Returns whether no subscription has had the name before. */
        public boolean isNew() {
            return isNew;
        }

        public Position position() {
            return saved;
        }

        /** Moves with the cursor until that has ended, which frees the name. */
        public void follow(SubscriptionCursor followed) {
            cursor = followed;
        }

        /** Frees the name of a subscription that was refused. */
        public void abandon() {
            byName.remove(name, this);
        }

        private boolean isFinished() {
            SubscriptionCursor followed = cursor;
            return followed != null && followed.isFinished();
        }

        /**
         * Waits until an ending subscription has let go of the name. One that is stuck in its last callback loses the
         * name, and its last batch is delivered again.
         */
        private boolean awaitRelease() {
            SubscriptionCursor followed = cursor;
            if (followed == null || !followed.isEnding()) {
                return false;
            }
            followed.awaitFinish();
            return true;
        }

        private void save() throws IOException {
            SubscriptionCursor followed = cursor;
            Position position = followed == null ? saved : followed.safePosition();
            if (!position.equals(saved) && byName.get(name) == this) {
                store.put(StateStore.POSITIONS, name, position.text());
                saved = position;
            }
        }
    }
}
