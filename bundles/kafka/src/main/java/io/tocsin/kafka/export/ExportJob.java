package io.tocsin.kafka.export;

import io.tocsin.api.EventStreams;
import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.api.Subscription;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.kafka.run.BackgroundJob;
import io.tocsin.kafka.run.JobContext;
import io.tocsin.runtime.Deadlines;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;

/** Keeps one export subscribed. It claims its name as a device does, so in a cluster one node at a time runs it. */
final class ExportJob implements BackgroundJob {
    private static final Duration TICK = Duration.ofSeconds(1);

    /** Longer than a cluster takes to hand over. */
    private static final Duration UNOWNED = Duration.ofMinutes(1);

    private final ExportSettings settings;
    private final EventStreams streams;
    private final EventLog log;
    private final Clock clock;

    ExportJob(ExportSettings settings, EventStreams streams, EventLog log, Clock clock) {
        this.settings = settings;
        this.streams = streams;
        this.log = log;
        this.clock = clock;
    }

    @Override
    public void run(JobContext shift) throws IOException {
        Turn turn = new Turn(shift);
        // No device has a slash in its name.
        try (Registration claim = log.claim("export/" + settings.name(), turn)) {
            long orphanedAt = Deadlines.after(UNOWNED);
            while (!turn.mine) {
                orphanedAt = turn.owner.isEmpty() ? orphanedAt : Deadlines.after(UNOWNED);
                if (!turn.owner.isEmpty()) {
                    shift.report("");
                } else if (Deadlines.isPast(orphanedAt)) {
                    shift.report("no node runs this export; in a cluster, every node needs this file");
                }
                if (!shift.rest(TICK)) {
                    return;
                }
            }
            export(shift, turn);
        }
    }

    /** It subscribes before it connects, so that a new export keeps its place while Kafka is down. */
    private void export(JobContext shift, Turn turn) throws IOException {
        try (KafkaExportSender sender = new KafkaExportSender(settings.topic().name(), shift::wake);
                Subscription subscription = streams.subscribe(settings.request(clock.instant()), sender)) {
            try (Admin admin = settings.clients().admin()) {
                settings.topic().ensure(admin);
            }
            sender.start(settings.clients().producer("export", Map.of()));
            while (shift.rest(TICK) && turn.mine) {
                sender.check();
                Optional<Exception> obstacle = sender.obstacle();
                if (sender.isKilled()) {
                    shift.report("an operator ended this export; change the file, or restart, to go on");
                } else if (obstacle.isPresent()) {
                    shift.report(describe(obstacle.get()));
                } else if (sender.isIdleOrMoving()) {
                    shift.report("");
                }
            }
        }
    }

    @Override
    public String describe(Exception failure) {
        if (failure instanceof RefusedException refusal && refusal.reason() == RefusedException.Reason.INVALID_FILTER) {
            boolean xpath = settings.filter().orElse(null) instanceof Filter.XPath;
            return (xpath ? "xpath: " : "subtree: ") + refusal.getMessage();
        }
        return "the export waits: " + settings.clients().describe(failure);
    }

    /** Whose turn it is to run the export. */
    private static final class Turn implements ClaimListener {
        private final JobContext shift;
        private volatile boolean mine;
        private volatile String owner = "";

        Turn(JobContext shift) {
            this.shift = shift;
        }

        @Override
        public void granted(SourceWriter writer) {
            mine = true;
            shift.wake();
        }

        @Override
        public void denied(String node) {
            mine = false;
            owner = node;
            shift.wake();
        }
    }
}
