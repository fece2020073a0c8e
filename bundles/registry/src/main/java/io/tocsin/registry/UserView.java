package io.tocsin.registry;

import io.tocsin.api.EventConsumer;
import io.tocsin.api.StreamDefinition;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.ManagedSubscription;
import io.tocsin.internal.access.ReplayScope;
import io.tocsin.internal.access.StreamStatus;
import io.tocsin.internal.access.SubscriptionProgress;
import io.tocsin.internal.access.SubscriptionRegistration;
import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.registry.scope.UserAccess;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The registry as one user sees it. Whatever the user's access rules do not allow is left out. */
final class UserView implements AccessView {
    private final UserIdentity user;
    private final EventRegistry registry;

    UserView(UserIdentity user, EventRegistry registry) {
        this.user = user;
        this.registry = registry;
    }

    @Override
    public String user() {
        return user.name();
    }

    @Override
    public boolean isAdmin() {
        return user.isAdmin();
    }

    @Override
    public boolean isAdmitted() {
        return !access().rules().isEmpty();
    }

    @Override
    public boolean sees(String source) {
        return access().sees(source);
    }

    @Override
    public boolean seesAlarm(String source, byte[] raisingEvent) {
        return access().seesAlarm(source, raisingEvent, registry.filters());
    }

    @Override
    public boolean seesEverything() {
        return access().seesEverything();
    }

    @Override
    public List<StreamStatus> streams() {
        UserAccess access = access();
        boolean unrestricted = access.seesEverything();
        LogStatus log = registry.logStatus();
        Map<String, Long> subscribers = visibleSubscriptions()
                .collect(Collectors.groupingBy(SubscriptionTable.Member::target, Collectors.counting()));
        return registry.catalog().all().stream()
                .filter(stream -> SubscriptionManager.isVisible(stream, access))
                .map(stream -> new StreamStatus(
                        unrestricted ? stream.definition() : redacted(stream, access),
                        log.created(),
                        log.aged(),
                        access.seesAllOf(stream.scope().sources())
                                ? stream.counter().events()
                                : 0,
                        subscribers.getOrDefault(stream.definition().name(), 0L).intValue()))
                .toList();
    }

    /** Leaves out the filter and the hidden sources, because both can name devices that the user may not see. */
    private static StreamDefinition redacted(StreamCatalog.Entry stream, UserAccess access) {
        StreamDefinition whole = stream.definition();
        StreamDefinition shown = StreamDefinition.of(whole.name(), whole.description())
                .from(access.visibleGlobsOf(stream.scope().sources()));
        return whole.supportsReplay() ? shown : shown.withoutReplay();
    }

    @Override
    public List<SubscriptionStatus> subscriptions() {
        boolean unrestricted = seesEverything();
        return visibleSubscriptions()
                .map(SubscriptionTable.Member::status)
                .map(status -> unrestricted ? status : withoutFilter(status))
                .toList();
    }

    /** The filter may be a named one, whose definition can name devices that the user may not see. */
    private static SubscriptionStatus withoutFilter(SubscriptionStatus status) {
        return new SubscriptionStatus(
                status.id(),
                status.target(),
                status.user(),
                status.receiver(),
                Optional.empty(),
                status.durableName(),
                status.progress());
    }

    @Override
    public ManagedSubscription subscribe(
            SubscriptionRequest request, ReplayScope scope, String receiver, EventConsumer consumer) {
        return registry.subscriptions().open(user, request, scope, receiver, consumer);
    }

    @Override
    public SubscriptionRegistration enrol(
            String target, String receiver, Supplier<SubscriptionProgress> progress, Runnable onKill) {
        SubscriptionTable table = registry.subscriptionTable();
        return table.add(id -> new ExternalSubscription(id, user, target, receiver, progress, onKill, table));
    }

    @Override
    public boolean kill(long id) {
        Optional<SubscriptionTable.Member> found =
                registry.subscriptionTable().find(id).filter(any -> isAdmin());
        found.ifPresent(member -> member.end(Subscription.End.KILLED, "an operator ended the subscription"));
        return found.isPresent();
    }

    private Stream<SubscriptionTable.Member> visibleSubscriptions() {
        return registry.subscriptionTable()
                .all()
                .filter(member -> isAdmin()
                        || (!member.user().name().isEmpty()
                                && member.user().name().equals(user.name())));
    }

    private UserAccess access() {
        return registry.rules().of(user.roles());
    }
}
