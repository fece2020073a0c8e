package io.tocsin.registry;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.access.SubscriptionProgress;
import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.text.Texts;
import io.tocsin.registry.delivery.StreamCounter;
import io.tocsin.registry.delivery.SubscriptionCursor;
import io.tocsin.registry.scope.EventSelector;
import io.tocsin.registry.scope.UserAccess;
import java.time.Instant;
import java.util.Optional;

/** A subscription to a stream. It joins the cursor that delivers its events with the user who owns it. */
final class StreamSubscription implements ManagedSubscription, SubscriptionTable.Member {
    private final long id;
    private final UserIdentity user;
    private final SubscriptionRequest request;
    private final String receiver;
    private final StreamCounter stream;
    private final SubscriptionCursor cursor;
    private final FilterEngine filters;

    StreamSubscription(
            long id,
            UserIdentity user,
            SubscriptionRequest request,
            String receiver,
            StreamCounter stream,
            SubscriptionCursor cursor,
            FilterEngine filters) {
        this.id = id;
        this.user = user;
        this.request = request;
        this.receiver = receiver;
        this.stream = stream;
        this.cursor = cursor;
        this.filters = filters;
    }

    /** Adopts the stream's current definition and the current rules. Ends if the stream is gone or hidden. */
    void reevaluate(StreamCatalog catalog, AccessRules rules) {
        End end;
        synchronized (this) {
            UserAccess access = rules.of(user.roles());
            Optional<StreamCatalog.Entry> listed =
                    catalog.find(target()).filter(found -> found.counter().equals(stream));
            if (listed.isPresent() && SubscriptionManager.isVisible(listed.get(), access)) {
                EventSelector old = cursor.selector();
                if (!old.stream().equals(listed.get().scope()) || !old.access().equals(access)) {
                    cursor.select(old.withScope(listed.get().scope(), access));
                }
                return;
            }
            end = listed.isEmpty() ? End.STREAM_REMOVED : End.ACCESS_WITHDRAWN;
        }
        String what = end == End.STREAM_REMOVED ? " no longer exists" : " may no longer be seen by this user";
        cursor.end(end, "stream " + Texts.quote(target()) + what);
    }

    @Override
    public synchronized void modify(Optional<Filter> filter, Optional<Instant> stopTime) {
        EventSelector old = cursor.selector();
        Instant stop = stopTime.orElse(Instant.MAX);
        if (cursor.isComplete() && stop.isAfter(old.stopTime())) {
            throw new RefusedException(
                    RefusedException.Reason.INVALID_TIME,
                    "the stop time " + old.stopTime() + " has passed, so it cannot be put off");
        }
        cursor.select(old.withFilter(filter.map(filters::compile), stop));
    }

    /** Waits for a callback of an ending subscription to return. Returns false if that took too long. */
    boolean awaitFinish() {
        return cursor.awaitFinish();
    }

    boolean isEnding() {
        return cursor.isEnding();
    }

    @Override
    public long id() {
        return id;
    }

    @Override
    public UserIdentity user() {
        return user;
    }

    @Override
    public String target() {
        return request.stream();
    }

    @Override
    public SubscriptionProgress progress() {
        return cursor.progress();
    }

    @Override
    public SubscriptionStatus status() {
        Optional<Filter> filter = cursor.selector().filter().map(CompiledFilter::definition);
        return new SubscriptionStatus(id, target(), user.name(), receiver, filter, request.durableName(), progress());
    }

    @Override
    public void pause() {
        cursor.pause();
    }

    @Override
    public void deferEvent() {
        cursor.deferEvent();
    }

    @Override
    public void resume() {
        cursor.resume();
    }

    @Override
    public void end(End end, String detail) {
        cursor.end(end, detail);
    }

    @Override
    public void close() {
        cursor.close();
    }
}
