package io.tocsin.registry;

import io.tocsin.api.Subscription;
import io.tocsin.internal.access.Enrolment;
import io.tocsin.internal.access.Progress;
import io.tocsin.internal.access.SubscriptionStatus;
import java.util.Optional;
import java.util.function.Supplier;

/** A listed subscription that reads no stream. Its owner runs it, and sees for itself when the registry stops. */
record Enrolled(
        long id, User user, String target, String receiver, Supplier<Progress> progress, Runnable onKill, Roster roster)
        implements Enrolment, Roster.Member {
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
        roster.remove(id);
    }
}
