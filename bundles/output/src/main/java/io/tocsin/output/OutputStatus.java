package io.tocsin.output;

import io.tocsin.api.Event;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.RateLimitedLog;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one output's counters, and lists what is wrong with it under its file's name. It is thread-safe. */
final class OutputStatus {
    private static final Logger LOG = LoggerFactory.getLogger(OutputStatus.class);
    private static final Duration SKIP_SHOWN_FOR = Duration.ofHours(1);
    private static final int MAX_CAUSE_LENGTH = 1000;
    private static final int SKIPS_LOGGED_PER_MINUTE = 10;

    private final OutputSpec spec;
    private final ConfigProblems.Reporter reporter;
    private final RateLimitedLog skipLog;
    private final Clock clock;
    private Optional<ConfigException> problem = Optional.empty();
    private String lastRefusal = "";
    private Instant skipShownUntil = Instant.MIN;
    private boolean active;
    private boolean closed;
    private long sent;
    private long skipped;
    private long failures;

    OutputStatus(OutputSpec spec, ConfigProblems problems, Clock clock) {
        this.spec = spec;
        this.reporter = problems.newReporter();
        this.skipLog = new RateLimitedLog(LOG, SKIPS_LOGGED_PER_MINUTE, clock);
        this.clock = clock;
    }

    synchronized void setActive(boolean subscribed) {
        active = subscribed;
    }

    synchronized void sent(int events) {
        sent += events;
    }

    synchronized void skipped(Event event, String cause) {
        skipped++;
        lastRefusal = shortened(cause);
        skipShownUntil = clock.instant().plus(SKIP_SHOWN_FOR);
        skipLog.warn("Output " + Texts.printable(spec.name()) + " skips the event of " + Texts.quote(event.source())
                + " at position " + event.position().text() + ": " + lastRefusal);
    }

    /** Counts an attempt that failed, and shows its cause. */
    synchronized void failed(String cause) {
        failures++;
        waiting(cause);
    }

    void waiting(String cause) {
        show(spec.settings.file().problem("the " + spec.kind + " waits: " + shortened(cause)));
    }

    synchronized void show(ConfigException current) {
        problem = Optional.of(current);
        publish();
    }

    synchronized boolean hasProblem() {
        return problem.isPresent();
    }

    synchronized void clearProblem() {
        if (problem.isPresent()) {
            problem = Optional.empty();
            publish();
        }
    }

    /** Brings the list of problems up to date. Skipped events show only from the next call on, which limits the log. */
    synchronized void publish() {
        List<ConfigException> all = new ArrayList<>(spec.hints);
        problem.ifPresent(all::add);
        if (clock.instant().isBefore(skipShownUntil)) {
            all.add(spec.settings
                    .file()
                    .hint("events that the receiver refused were skipped: " + skipped + "; the last cause: "
                            + lastRefusal));
        }
        reporter.set(closed ? List.of() : all);
    }

    /** Withdraws all problems for good. */
    synchronized void close() {
        closed = true;
        reporter.clear();
    }

    synchronized MetricSample metrics() {
        return new MetricSample("output")
                .label("output", spec.name())
                .text("problem", problem.map(ConfigException::getMessage).orElse(""), "Why the output sends nothing.")
                .flag("up", active && problem.isEmpty(), "1 if this node runs the output and nothing holds it up.")
                .counter("events", sent, "Events that the receiver took.")
                .counter("skipped", skipped, "Events that were skipped because the receiver refused them.")
                .counter("failures", failures, "Attempts that failed and were repeated.");
    }

    private static String shortened(String cause) {
        return Texts.printable(Texts.shorten(cause, MAX_CAUSE_LENGTH));
    }
}
