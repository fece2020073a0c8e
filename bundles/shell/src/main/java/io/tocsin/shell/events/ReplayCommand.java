package io.tocsin.shell.events;

import io.tocsin.query.events.EventQuery;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Implements {@code tocsin:replay}, which prints stored events and ends. */
@Service
@Command(
        scope = "tocsin",
        name = "replay",
        description = "Prints the stored events of a stream, in the order of their arrival, and ends.",
        detailedDescription = """
                tocsin:replay --last 20 device/edge-1
                tocsin:replay --since 03:00 --source edge-* --match 'fan tray'
                tocsin:replay --type link-state --where severity=major
                tocsin:replay --ns a=urn:example:alarms --xpath "//a:celsius > 80"
                tocsin:replay --since 1w --output week.csv""")
public final class ReplayCommand extends ReadCommand {
    @Override
    EventQuery.Mode mode() {
        return EventQuery.Mode.REPLAY;
    }
}
