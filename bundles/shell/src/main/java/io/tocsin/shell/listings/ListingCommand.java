package io.tocsin.shell.listings;

import io.tocsin.query.NodeServices;
import io.tocsin.query.listing.Listing;
import java.util.List;
import org.apache.karaf.shell.api.console.Command;
import org.apache.karaf.shell.api.console.CommandLine;
import org.apache.karaf.shell.api.console.Completer;
import org.apache.karaf.shell.api.console.Parser;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.CommandException;
import org.apache.karaf.shell.support.completers.StringsCompleter;
import org.jspecify.annotations.Nullable;

/** Presents a listing to Karaf as the command {@code tocsin:NAME}. */
final class ListingCommand implements Command {
    private final Listing<?> listing;
    private final NodeServices node;

    ListingCommand(Listing<?> listing, NodeServices node) {
        this.listing = listing;
        this.node = node;
    }

    @Override
    public String getScope() {
        return "tocsin";
    }

    @Override
    public String getName() {
        return listing.name();
    }

    @Override
    public String getDescription() {
        return listing.description();
    }

    @Override
    public @Nullable Parser getParser() {
        return null;
    }

    /** Karaf shows every command line to every command's completer, which also has to complete its own name. */
    @Override
    public Completer getCompleter(boolean scoped) {
        List<String> names = scoped ? List.of(getName()) : List.of(getScope() + ":" + getName(), getName());
        return (session, line, candidates) -> {
            int offset = new StringsCompleter(completions(names, line), true).complete(session, line, candidates);
            return candidates.isEmpty() ? -1 : offset;
        };
    }

    @Override
    public @Nullable Object execute(Session session, List<Object> arguments) throws CommandException {
        List<String> words = arguments.stream().map(String::valueOf).toList();
        return new ListingAction<>(listing, node, session, words).execute();
    }

    private List<String> completions(List<String> names, CommandLine line) {
        int index = line.getCursorArgumentIndex();
        if (index <= 0) {
            return names;
        }
        String[] words = line.getArguments();
        return names.contains(words[0]) ? new ListingSyntax(listing).completions(words[index - 1]) : List.of();
    }
}
