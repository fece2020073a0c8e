package io.tocsin.kafka.write;

import java.util.Set;

/** Says which sources have an owner, as far as this node has read the shared state. It never blocks on Kafka. */
public interface SourceOwners {
    /** Returns the sources that this node has claimed, and that neither it nor another node writes. */
    Set<String> claimedWithoutOwner();

    /** Returns the sources that other nodes write. */
    Set<String> ownedElsewhere();
}
