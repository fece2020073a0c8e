package io.tocsin.shell.events;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.text.Texts;
import io.tocsin.query.HumanUnits;
import io.tocsin.query.NodeView;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.CommandOutput;
import java.util.List;
import java.util.Optional;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.api.action.lifecycle.Service;
import org.apache.karaf.shell.support.completers.FileCompleter;
import org.jspecify.annotations.Nullable;

/** Implements {@code tocsin:publish}, which stores events that are typed or read from a file. */
@Service
@Command(
        scope = "tocsin",
        name = "publish",
        description = "Stores an event, and so delivers it to subscribers.",
        detailedDescription = """
                Bare content gets a <notification> wrapper with the present time.

                tocsin:publish '<test xmlns="urn:example"><note>hello</note></test>'
                tocsin:publish --source lab --file alarm.xml""")
public final class PublishCommand extends TocsinCommand {
    @Option(name = "--source", description = "The name under which streams and access rules know the event's origin")
    String source = "shell";

    @Option(name = "--file", description = "A file on the Karaf host with one event, or several notifications in a row")
    @Completion(FileCompleter.class)
    @Nullable
    String file;

    @Argument(
            name = "xml",
            description = "A whole <notification> or bare content, in single quotes",
            multiValued = true,
            valueToShowInHelp = "")
    List<String> xml = List.of();

    @Override
    protected void run(NodeView caller, CommandOutput console) throws InterruptedException {
        caller.requireAdmin("publish");
        List<String> events = events();
        BatchPublisher publishing = new BatchPublisher(node.publisher(), source);
        try {
            Position last = publishing.all(events);
            console.line("Published " + HumanUnits.count(events.size(), "event") + " as " + source + ", up to position "
                    + last + ".");
        } catch (RefusedException e) {
            boolean aboutFile = file != null && e.reason() == RefusedException.Reason.INVALID_EVENT;
            throw aboutFile ? new CommandFailedException(file + ": " + e.getMessage()) : e;
        } finally {
            if (publishing.stored() > 0 && publishing.stored() < events.size()) {
                console.note("Stopped after publishing " + publishing.stored() + " of " + events.size() + " events.");
            }
        }
    }

    private List<String> events() {
        Optional<String> typed = lastArgument("XML document", xml);
        if (file != null && typed.isEmpty()) {
            return EventFileReader.read(file(file));
        }
        if (file != null || typed.isEmpty()) {
            throw new CommandFailedException("give either the event's XML, in single quotes, or --file FILE");
        }
        if (!typed.get().contains("<")) {
            throw new CommandFailedException(
                    Texts.quote(typed.get()) + " is not XML; to publish a file, put --file before its name");
        }
        return List.of(typed.get());
    }
}
