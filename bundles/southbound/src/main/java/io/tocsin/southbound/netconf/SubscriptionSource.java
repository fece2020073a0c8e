package io.tocsin.southbound.netconf;

import java.time.Instant;
import java.util.Optional;

/** A stream or a push subscription at a device. It outlives its sessions, and has one of them at a time. */
public interface SubscriptionSource {
    /** Returns the name of the device's stream, or {@code push-NAME}. */
    String name();

    ClientSession open(Instant now, ClientSession.Output output);

    /** Returns the checkpoint to store with the events received so far, if it has changed since the last call. */
    Optional<String> checkpoint();
}
