package io.tocsin.servercore.subscription;

import io.tocsin.runtime.ResettableTimer;
import io.tocsin.servercore.data.DataQuery;
import io.tocsin.servercore.data.Datastores;
import io.tocsin.servercore.rpc.RpcException;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Sends its whole selection at each multiple of a period from an anchor (RFC 8641 section 4.2). */
final class PeriodicSubscription extends PushSubscription {
    /** A timer that is less late than this is jitter, as from a garbage collection, even if it skips a short period. */
    private static final long JITTER_MILLIS = 1_000;

    private final ResettableTimer timer;
    /** The terms that the timer was last set for; null before the first update. */
    private SubscriptionTerms.@Nullable Periodic scheduled;

    private long anchorMillis;
    private long nextMillis;
    private boolean due;
    private boolean waitingForRoom;

    PeriodicSubscription(PublisherContext publisher, ReceiverSession receiver, SubscriptionTerms terms) {
        super(publisher, receiver, terms);
        timer = receiver.executor().timer(this::onPeriod);
        closeOnEnd(timer::cancel);
    }

    @Override
    void check(DataQuery wanted, SubscriptionTerms newTerms, ErrorHints hints) throws RpcException {
        checkSize(
                update(Datastores.select(wanted, snapshot(wanted, true)), false), ReasonIdentity.UPDATE_TOO_BIG, hints);
    }

    /**
     * Without an {@code anchor-time}, the first update is sent at once and its time is the anchor (section 4.2). A
     * modification keeps that anchor unless it gives another (section 4.4.2).
     */
    @Override
    void startSending() {
        SubscriptionTerms.Periodic previous = scheduled;
        scheduled = target();
        if (previous != null
                && previous.period().equals(target().period())
                && previous.anchor().equals(target().anchor())) {
            return;
        }
        long now = publisher.clock().millis();
        anchorMillis = target().anchor().map(Instant::toEpochMilli).orElse(previous == null ? now : anchorMillis);
        scheduleUpdate(now, now);
    }

    private void onPeriod() {
        long now = publisher.clock().millis();
        // Section 3.11.1: an update that is skipped takes a suspension.
        if (waitingForRoom) {
            suspend(ReasonIdentity.UNSUPPORTABLE_VOLUME);
        } else if (now - nextMillis >= Math.max(target().period().toMillis(), JITTER_MILLIS)) {
            suspend(ReasonIdentity.INSUFFICIENT_RESOURCES);
        }
        due = true;
        scheduleWork.run();
        // A timer may fire just before the clock shows its time; a clock that is further back was set back.
        boolean early =
                now <= nextMillis && nextMillis - now < target().period().toMillis();
        scheduleUpdate(now, (early ? nextMillis : now) + 1);
    }

    private void scheduleUpdate(long now, long notBefore) {
        nextMillis = notBefore
                + Math.floorMod(anchorMillis - notBefore, target().period().toMillis());
        timer.set(Duration.ofMillis(nextMillis - now));
    }

    @Override
    void sendDueUpdate() {
        waitingForRoom = due && !receiver.output().hasRoom(scheduleWork);
        if (due && !waitingForRoom) {
            due = false;
            Datastores.Snapshot snapshot = snapshot(query(), true);
            send(update(Datastores.select(query(), snapshot), snapshot.incomplete()), ReasonIdentity.UPDATE_TOO_BIG);
        }
    }

    private SubscriptionTerms.Periodic target() {
        return (SubscriptionTerms.Periodic) terms().target();
    }
}
