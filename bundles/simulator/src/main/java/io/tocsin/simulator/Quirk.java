package io.tocsin.simulator;

/** A habit of real equipment that a simulated device can take on. Quirks can be combined freely. */
public enum Quirk {
    /** Stream discovery answers with no data. */
    EMPTY_DISCOVERY,
    /** Nothing marks the end of a replay. */
    NO_REPLAY_MARKER,
    /**
     * Each YANG module has its own replay log and its own stream, and a replay sends one log after the other, as
     * Netopeer2 does. {@link DeviceBuilder#modulesWithoutReplay} explains which module an event belongs to.
     */
    REPLAY_BY_MODULE,
    /** Each replay is shuffled anew. {@link DeviceBuilder#seed} decides the orders. */
    REPLAY_IN_ANY_ORDER,
    /** The creation time of the replay log is the time of its earliest event, and is absent while the log is empty. */
    CREATION_TIME_OF_EARLIEST_EVENT,
    /** Any start time is accepted, but neither a replay nor a marker follows. This overrides the other replay quirks. */
    IGNORES_START_TIME,
    /** Any start time is accepted, and the whole log is replayed. */
    REPLAYS_WHOLE_LOG,
    /** Event times are local times in {@link DeviceBuilder#timeZone}, with no offset. */
    ZONELESS_TIMES,
    /** Event times are tick counts that no client can read. This overrides {@link #ZONELESS_TIMES}. */
    UNREADABLE_TIMES,
    /**
     * A host name and a sequence number come ahead of the content. Each subscription counts from 1, so a replayed event
     * has another number than when it was first sent.
     */
    SEQUENCE_HEADER,
    /** The root of a notification is {@code <envelope>}, which has its own host name and sequence number. */
    ENVELOPE,
    /** A stream subscription with a filter is refused. */
    REFUSES_FILTERS,
    /** A connection carries one channel at a time. */
    ONE_CHANNEL,
    /** Only SHA-1 key exchange, an {@code ssh-rsa} host key and a CBC cipher are offered. */
    LEGACY_ALGORITHMS,
    /** The lines that Junos sends on an outbound SSH connection come before the SSH banner. */
    JUNOS_PREAMBLE,
    /** The subsystem starts, but the device never sends its hello. */
    NO_HELLO
}
