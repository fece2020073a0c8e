package io.tocsin.shell.events;

import io.tocsin.shell.NameCompleter;
import io.tocsin.shell.ShellUser;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.api.console.CommandLine;

/** The names of streams. */
@Service
public final class StreamCompleter extends NameCompleter {
    @Override
    protected Stream<String> names(ShellUser caller, CommandLine line) {
        return caller.view().streams().stream()
                .map(stream -> stream.definition().name());
    }
}
