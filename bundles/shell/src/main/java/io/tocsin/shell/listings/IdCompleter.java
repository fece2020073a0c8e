package io.tocsin.shell.listings;

import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.internal.status.SessionStatus;
import io.tocsin.query.NodeView;
import io.tocsin.shell.NameCompleter;
import java.util.List;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.CommandLine;

/** Completes the ids of sessions or of subscriptions, whichever {@code tocsin:kill} was given. */
@Service
public final class IdCompleter extends NameCompleter {
    @Override
    protected Stream<String> names(NodeView caller, CommandLine line) {
        Stream<Long> ids = List.of(line.getArguments()).contains("session")
                ? caller.sessions().stream().map(SessionStatus::id)
                : caller.access().subscriptions().stream().map(SubscriptionStatus::id);
        return ids.map(String::valueOf);
    }
}
