package io.tocsin.shell.events;

import io.tocsin.query.events.EventQuery;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Implements {@code tocsin:tail}, which prints events as they arrive. */
@Service
@Command(
        scope = "tocsin",
        name = "tail",
        description = "Prints the events of a stream as they arrive, until Ctrl-C.",
        detailedDescription = """
                With --last, --since or --after, stored events come first.
                tocsin:tail --last 10 device/edge-1
                tocsin:tail --since 5m --where severity=major
                tocsin:tail --limit 1 --format xml""")
public final class TailCommand extends ReadCommand {
    @Override
    EventQuery.Mode mode() {
        return EventQuery.Mode.FOLLOW;
    }
}
