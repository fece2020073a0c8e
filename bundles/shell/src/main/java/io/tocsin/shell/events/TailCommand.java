package io.tocsin.shell.events;

import io.tocsin.api.SubscriptionRequest;
import io.tocsin.shell.CommandFailedException;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** Implements {@code tocsin:tail}, which prints events as they arrive. */
@Service
@Command(
        scope = "tocsin",
        name = "tail",
        description = "Prints the events of a stream as they arrive, until Ctrl-C.",
        detailedDescription = """
                With --since or --after, stored events come first.

                tocsin:tail device/edge-1
                tocsin:tail --since 5m --xpath "//*[local-name()='severity']='major'"
                tocsin:tail --limit 1 --format xml""")
public final class TailCommand extends ReadCommand {
    @Override
    SubscriptionRequest finish(SubscriptionRequest request) {
        boolean replays =
                request.startTime().isPresent() || request.startPosition().isPresent();
        if (!replays
                && request.stopTime().filter(node.clock().instant()::isAfter).isPresent()) {
            throw new CommandFailedException("--until " + until + " is in the past; add --since, or use tocsin:replay");
        }
        return request;
    }
}
