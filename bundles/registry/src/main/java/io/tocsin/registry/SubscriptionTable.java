package io.tocsin.registry;

import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.api.Subscription;
import io.tocsin.internal.access.SubscriptionStatus;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The subscriptions that are open, of any kind, by id. Thread-safe. */
final class SubscriptionTable {
    /** The subscription-id of RFC 8639 is an unsigned 32-bit integer. */
    private static final long MAX_ID = 0xFFFF_FFFFL;

    /** One open subscription. */
    interface Member {
        UserIdentity user();

        /** Returns the name of the stream, or of whatever else is subscribed to. */
        String target();

        SubscriptionStatus status();

        void end(Subscription.End end, String detail);
    }

    private final Supplier<RegistryLimits> limits;
    private final NavigableMap<Long, Member> members = new ConcurrentSkipListMap<>();
    private final ChangeListeners<Long> listeners = new ChangeListeners<>();
    private long lastId;
    private boolean closed;

    SubscriptionTable(Supplier<RegistryLimits> limits) {
        this.limits = limits;
    }

    /** Makes a member with a free id, and lists it. */
    <M extends Member> M add(Function<Long, M> withId) {
        M member;
        long id;
        synchronized (this) {
            refuseIfFull();
            do {
                lastId = lastId % MAX_ID + 1;
            } while (members.containsKey(lastId));
            id = lastId;
            member = withId.apply(id);
            members.put(id, member);
        }
        listeners.notifyListeners(id);
        return member;
    }

    private void refuseIfFull() {
        int limit = limits.get().subscriptions();
        if (closed || members.size() >= limit) {
            throw new RefusedException(
                    RefusedException.Reason.UNAVAILABLE,
                    closed
                            ? "Tocsin is stopping"
                            : "there are " + limit + " subscriptions, the limit subscriptions.max of the registry");
        }
    }

    void remove(long id) {
        if (members.remove(id) != null) {
            listeners.notifyListeners(id);
        }
    }

    Optional<Member> find(long id) {
        return Optional.ofNullable(members.get(id));
    }

    /** Returns the members in the order of their ids. */
    Stream<Member> all() {
        return members.values().stream();
    }

    Registration onChange(Consumer<Long> listener) {
        return listeners.add(listener);
    }

    /** Ends all subscriptions, and refuses new ones from now on. */
    void close() {
        synchronized (this) {
            closed = true;
        }
        all().forEach(member -> member.end(Subscription.End.STOPPED, "Tocsin or its log is stopping"));
    }
}
