package io.tocsin.shell;

import io.tocsin.internal.text.Texts;
import io.tocsin.query.NodeServices;
import io.tocsin.query.NodeView;
import io.tocsin.query.QueryException;
import java.util.List;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.lifecycle.Reference;
import org.apache.karaf.shell.api.console.CommandLine;
import org.apache.karaf.shell.api.console.Completer;
import org.apache.karaf.shell.api.console.Session;
import org.apache.karaf.shell.support.completers.StringsCompleter;

/** Offers the names that the caller may see, and none while the part that knows them is stopped. */
@SuppressWarnings("NullAway.Init") // Karaf sets the field.
public abstract class NameCompleter implements Completer {
    @Reference
    protected NodeServices node;

    /** Returns all candidates, whatever has been typed of the word so far. */
    protected abstract Stream<String> names(NodeView caller, CommandLine line);

    @Override
    public final int complete(Session session, CommandLine line, List<String> candidates) {
        try {
            List<String> names =
                    names(ShellUser.view(node), line).map(Texts::printable).toList();
            return new StringsCompleter(names, true).complete(session, line, candidates);
        } catch (QueryException unavailable) {
            return -1;
        }
    }
}
