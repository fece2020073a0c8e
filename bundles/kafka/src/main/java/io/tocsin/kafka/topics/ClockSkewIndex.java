package io.tocsin.kafka.topics;

import io.tocsin.internal.log.LogEntry;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/**
 * What lets Kafka's index of write times serve a replay by event time. An event is nearly always written after it
 * happened, so a replay can skip what was written before its start. The exception comes from a clock that is ahead.
 * Before such an event is written, the shared state is told by how much at most, in which partition and in which hour.
 */
public final class ClockSkewIndex {
    /** A lead that needs no note. It also covers the difference between the clocks of nodes and brokers. */
    public static final Duration USUAL = Duration.ofMinutes(1);

    private static final String TABLE = "leads";
    private static final long HOUR = Duration.ofHours(1).toSeconds();

    /** Events of a partition, written before {@code until}, may be {@code lead} ahead. Both count seconds. */
    private record Note(int partition, long lead, long until) {
        static Note of(String key) {
            String[] parts = key.split(" ", -1);
            return new Note(Integer.parseInt(parts[0]), Long.parseLong(parts[1]), Long.parseLong(parts[2]));
        }

        String key() {
            return partition + " " + lead + " " + until;
        }
    }

    private final KafkaStateStore state;

    public ClockSkewIndex(KafkaStateStore state) {
        this.state = state;
    }

    /** To be called before the entries are written. It blocks only for a lead that is new in this hour. */
    public void note(int partition, List<LogEntry> entries, Instant written) throws IOException {
        long now = written.getEpochSecond();
        long lead = 0;
        for (LogEntry entry : entries) {
            lead = Math.max(lead, entry.eventTime().getEpochSecond() + 1 - now);
        }
        if (lead > USUAL.toSeconds()) {
            String key = new Note(partition, Long.highestOneBit(lead) * 2, (now / HOUR + 1) * HOUR).key();
            if (!state.known(TABLE).containsKey(key)) {
                state.put(TABLE, key, "");
                state.catchUp();
            }
        }
    }

    /** For each partition, a write time in milliseconds before which no event has {@code eventTime} or a later one. */
    public long[] earliestWrites(Instant eventTime, int partitions) throws IOException {
        long wanted = eventTime.getEpochSecond();
        long[] leads = new long[partitions];
        for (String key : state.all(TABLE).keySet()) {
            Note note = Note.of(key);
            if (note.until + note.lead >= wanted) {
                leads[note.partition] = Math.max(leads[note.partition], note.lead);
            }
        }
        return Arrays.stream(leads)
                .map(lead -> TimeUnit.SECONDS.toMillis(Math.max(0, wanted - lead - USUAL.toSeconds())))
                .toArray();
    }

    /** Drops the notes on events that retention has removed, given each partition's oldest write in milliseconds. */
    public void forgetBefore(long[] oldest) throws IOException {
        List<String> stale = state.known(TABLE).keySet().stream()
                .map(Note::of)
                .filter(note -> note.until + HOUR < TimeUnit.MILLISECONDS.toSeconds(oldest[note.partition]))
                .map(Note::key)
                .toList();
        state.change(TABLE, Map.of(), stale);
    }
}
