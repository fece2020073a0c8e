package io.tocsin.registry;

import io.tocsin.api.EventConsumer;
import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.api.StreamDefinition;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.access.ReplayScope;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.text.Texts;
import io.tocsin.registry.delivery.CursorSpec;
import io.tocsin.registry.delivery.DeliveryEngine;
import io.tocsin.registry.delivery.DurablePositions;
import io.tocsin.registry.delivery.SubscriptionCursor;
import io.tocsin.registry.scope.EventSelector;
import io.tocsin.registry.scope.StreamScope;
import io.tocsin.registry.scope.UserAccess;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Predicate;

/** Checks requests and opens subscriptions to streams, and keeps the open ones in step with streams and rules. */
final class SubscriptionManager {
    private final EventLog log;
    private final FilterEngine filters;
    private final DeliveryEngine delivery;
    private final StreamCatalog catalog;
    private final AccessRules rules;
    private final SubscriptionTable table;

    SubscriptionManager(
            EventLog log,
            FilterEngine filters,
            DeliveryEngine delivery,
            StreamCatalog catalog,
            AccessRules rules,
            SubscriptionTable table) {
        this.log = log;
        this.filters = filters;
        this.delivery = delivery;
        this.catalog = catalog;
        this.rules = rules;
        this.table = table;
        catalog.onChange(stream -> reevaluate(member -> member.target().equals(stream)));
        rules.onChange(role -> reevaluate(member -> member.user().roles().contains(role)));
    }

    /** Checks a request and opens its subscription, which starts paused. */
    StreamSubscription open(UserIdentity user, SubscriptionRequest request, String receiver, EventConsumer consumer) {
        return open(user, request, ReplayScope.ALL, receiver, consumer);
    }

    StreamSubscription open(
            UserIdentity user,
            SubscriptionRequest request,
            ReplayScope scope,
            String receiver,
            EventConsumer consumer) {
        UserAccess access = rules.of(user.roles());
        StreamCatalog.Entry stream = catalog.find(request.stream())
                .filter(listed -> isVisible(listed, access))
                .orElseThrow(() -> new RefusedException(
                        RefusedException.Reason.NO_SUCH_STREAM, "there is no stream " + Texts.quote(request.stream())));
        check(request, stream.definition());
        EventSelector selector = new EventSelector(
                stream.scope(),
                access,
                request.filter().map(filters::compile),
                request.stopTime().orElse(Instant.MAX));
        Optional<Position> asked = requestedStart(request);
        Optional<DurablePositions.DurablePosition> durable = request.durableName()
                .map(name ->
                        delivery.durablePositions().take(positionKey(name, stream), () -> asked.orElseGet(log::head)));
        try {
            Optional<Position> start =
                    durable.map(DurablePositions.DurablePosition::position).or(() -> asked);
            start.ifPresent(this::checkPosition);
            // A resumed consumer ignores its start time, which could skip the beginning of a long outage.
            boolean resumed = durable.isPresent() && !durable.get().isNew();
            Instant from = resumed ? Instant.MIN : request.startTime().orElse(Instant.MIN);
            StreamSubscription opened = table.add(id -> {
                SubscriptionCursor cursor = delivery.open(new CursorSpec(
                        "subscription " + id + " (" + Texts.printable(receiver) + ")",
                        consumer,
                        stream.counter(),
                        selector,
                        start,
                        from,
                        scope,
                        request.isLive(),
                        durable.isPresent(),
                        () -> table.remove(id)));
                durable.ifPresent(held -> held.follow(cursor));
                return new StreamSubscription(id, user, request, receiver, stream.counter(), cursor, filters);
            });
            // The stream or a rule may have changed before the subscription was listed.
            opened.reevaluate(catalog, rules);
            return opened;
        } catch (RefusedException e) {
            durable.ifPresent(DurablePositions.DurablePosition::abandon);
            throw e;
        }
    }

    /**
     * A bundle can define a stream {@code alarms} of its own a moment after its consumer has found the built-in one.
     * Separate positions keep that consumer from moving past the events that it has yet to get.
     */
    private static String positionKey(String durableName, StreamCatalog.Entry stream) {
        return stream.scope().content() == StreamScope.Content.ALARM_CHANGES ? " alarms/" + durableName : durableName;
    }

    static boolean isVisible(StreamCatalog.Entry stream, UserAccess access) {
        return access.equals(UserAccess.ALL) || access.seesSomeOf(stream.scope());
    }

    private Optional<Position> requestedStart(SubscriptionRequest request) {
        request.startPosition().ifPresent(this::checkPosition);
        boolean replays = request.startTime().isPresent() || !request.isLive();
        return request.startPosition().or(() -> replays ? Optional.of(log.tail()) : Optional.empty());
    }

    private void checkPosition(Position position) {
        log.read(position, LogSelection.ALL);
    }

    private static void check(SubscriptionRequest request, StreamDefinition stream) {
        request.durableName().ifPresent(name -> NameRules.check("a durable consumer", name));
        boolean wantsStored = request.startTime().isPresent()
                || request.startPosition().isPresent()
                || request.durableName().isPresent()
                || !request.isLive();
        if (wantsStored && !stream.supportsReplay()) {
            throw new RefusedException(
                    RefusedException.Reason.REPLAY_UNSUPPORTED,
                    "stream " + Texts.quote(stream.name()) + " has no replay");
        }
        Instant start = request.startTime().orElse(Instant.MIN);
        Instant stop = request.stopTime().orElse(Instant.MAX);
        if (stop.isBefore(start)) {
            throw new RefusedException(
                    RefusedException.Reason.INVALID_TIME,
                    "the stop time " + stop + " is earlier than the start time " + start);
        }
    }

    private void reevaluate(Predicate<SubscriptionTable.Member> affected) {
        table.all().filter(affected).forEach(member -> {
            if (member instanceof StreamSubscription subscription) {
                subscription.reevaluate(catalog, rules);
            }
        });
    }
}
