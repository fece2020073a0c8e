package io.tocsin.internal.access;

import io.tocsin.api.Registration;

/** A subscription's id and its place in the listings. */
public interface SubscriptionRegistration extends Registration {
    /** Unique among open subscriptions, and fits an unsigned 32-bit integer. */
    long id();
}
