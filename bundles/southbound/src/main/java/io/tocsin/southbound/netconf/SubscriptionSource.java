package io.tocsin.southbound.netconf;

import java.time.Instant;
import java.util.Optional;

/** Something at a device to subscribe to, again and again. It has one session at a time. */
public interface SubscriptionSource {
    /** The device's stream, or {@code push-NAME}. */
    String name();

    ClientSession open(Instant now, ClientSession.Output output);

    /** What to store with the events that its sessions have given so far, if that has changed since the last call. */
    Optional<String> checkpoint();
}
