package io.tocsin.registry;

import io.tocsin.api.Subscription;
import io.tocsin.internal.access.SubscriptionProgress;
import io.tocsin.internal.access.SubscriptionRegistration;
import io.tocsin.internal.access.SubscriptionStatus;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * A subscription that reads no stream, such as one of YANG-Push. The registry only gives it an id and lists it. Its
 * owner runs it, and must notice by itself when the registry stops.
 */
record ExternalSubscription(
        long id,
        UserIdentity user,
        String target,
        String receiver,
        Supplier<SubscriptionProgress> progress,
        Runnable onKill,
        SubscriptionTable table)
        implements SubscriptionRegistration, SubscriptionTable.Member {
    @Override
    public SubscriptionStatus status() {
        return new SubscriptionStatus(
                id, target, user.name(), receiver, Optional.empty(), Optional.empty(), progress.get());
    }

    @Override
    public void end(Subscription.End end, String detail) {
        if (end == Subscription.End.KILLED) {
            onKill.run();
        }
        close();
    }

    @Override
    public void close() {
        table.remove(id);
    }
}
