package io.tocsin.shell.events;

import io.tocsin.query.HumanUnits;
import io.tocsin.shell.output.CommandOutput;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.OptionalLong;
import java.util.function.Supplier;

/** Shows on a terminal how far a search has come, once it has had nothing to print for a second. */
final class ScanProgress {
    private static final Duration QUIET_TIME = Duration.ofSeconds(1);

    private final CommandOutput console;
    private final Clock clock;
    private final Supplier<OptionalLong> scanned;
    private final Instant start;
    private Instant lastOutput;

    /** {@code scanned} gives how many stored events have been looked at, and is empty once they are through. */
    ScanProgress(CommandOutput console, Clock clock, Supplier<OptionalLong> scanned) {
        this.console = console;
        this.clock = clock;
        this.scanned = scanned;
        start = clock.instant();
        lastOutput = start;
    }

    /** Says that a result has just been printed, which is progress enough. */
    void printed() {
        lastOutput = clock.instant();
    }

    void show() {
        OptionalLong count = scanned.get();
        Instant now = clock.instant();
        if (count.isEmpty()) {
            console.clearProgress();
        } else if (console.hasAnsi() && !now.isBefore(lastOutput.plus(QUIET_TIME))) {
            console.progress("Searched " + HumanUnits.count(count.getAsLong(), "event") + " in "
                    + HumanUnits.age(start, now) + "; Ctrl-C stops.");
        }
    }
}
