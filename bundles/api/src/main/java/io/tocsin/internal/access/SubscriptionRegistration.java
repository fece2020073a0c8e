package io.tocsin.internal.access;

import io.tocsin.api.Registration;

/** Keeps a subscription's id reserved and the subscription listed, until it is closed. */
public interface SubscriptionRegistration extends Registration {
    /** Returns an id that is unique among open subscriptions and fits an unsigned 32-bit integer. */
    long id();
}
