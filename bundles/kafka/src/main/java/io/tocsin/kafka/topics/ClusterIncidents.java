package io.tocsin.kafka.topics;

import io.tocsin.internal.text.Texts;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a note of each time that Kafka lost something, or that a node had to leave something undone. The notes are in
 * the shared state, so every node shows them in its status for a day, also after a restart.
 */
public final class ClusterIncidents {
    private static final Logger LOG = LoggerFactory.getLogger(ClusterIncidents.class);
    private static final String TABLE = "incidents";
    private static final Duration SHOWN_FOR = Duration.ofDays(1);
    private static final Pattern NOTE = Pattern.compile("(\\d{1,12}) (.*)");

    private final KafkaStateStore state;
    private final Clock clock;

    ClusterIncidents(KafkaStateStore state, Clock clock) {
        this.state = state;
        this.clock = clock;
    }

    /** Logs an incident and stores it. It replaces an earlier incident with the same subject. */
    public void report(String subject, String description) throws IOException {
        LOG.warn("{}", description);
        state.put(TABLE, subject, clock.instant().getEpochSecond() + " " + description);
        state.catchUp();
    }

    /** Returns the incidents of the last day, each with its time. Never blocks. */
    public List<String> recent() {
        List<String> recent = new ArrayList<>();
        for (String note : new TreeMap<>(state.cached(TABLE)).values()) {
            Matcher parts = NOTE.matcher(note);
            if (parts.matches()) {
                Instant time = Instant.ofEpochSecond(Long.parseLong(parts.group(1)));
                if (time.plus(SHOWN_FOR).isAfter(clock.instant())) {
                    recent.add(Texts.printable(parts.group(2)) + " (found at " + time + ")");
                }
            }
        }
        return recent;
    }
}
