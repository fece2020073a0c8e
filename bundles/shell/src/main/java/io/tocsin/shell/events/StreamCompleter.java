package io.tocsin.shell.events;

import io.tocsin.query.NodeView;
import io.tocsin.shell.NameCompleter;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.CommandLine;

/** Completes the names of the streams that the user may see. */
@Service
public final class StreamCompleter extends NameCompleter {
    @Override
    protected Stream<String> names(NodeView caller, CommandLine line) {
        return caller.access().streams().stream()
                .map(stream -> stream.definition().name());
    }
}
