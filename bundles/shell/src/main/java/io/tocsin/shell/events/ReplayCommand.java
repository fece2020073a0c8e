package io.tocsin.shell.events;

import io.tocsin.api.SubscriptionRequest;
import java.time.Instant;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Implements {@code tocsin:replay}, which prints stored events and ends. */
@Service
@Command(
        scope = "tocsin",
        name = "replay",
        description = "Prints the stored events of a stream, in the order of their arrival, and ends.",
        detailedDescription = """
                tocsin:replay --since 10m device/edge-1
                tocsin:replay --subtree '<alarm><severity>major</severity></alarm>'
                tocsin:replay --ns a=urn:example:alarms --xpath "//a:severity='major'"
                tocsin:replay --since 7d --output week.json""")
public final class ReplayCommand extends ReadCommand {
    @Override
    SubscriptionRequest finish(SubscriptionRequest request) {
        return request.since(request.startTime().orElse(Instant.MIN)).replayOnly();
    }
}
