package io.tocsin.shell.listings;

import io.tocsin.api.StreamDefinition;
import io.tocsin.internal.access.StreamStatus;
import io.tocsin.shell.ListCommand;
import io.tocsin.shell.ShellUser;
import io.tocsin.shell.output.HumanUnits;
import io.tocsin.shell.output.JsonObject;
import io.tocsin.shell.output.TextTable;
import java.util.List;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** {@code tocsin:streams}. */
@Service
@Command(
        scope = "tocsin",
        name = "streams",
        description = "Lists the event streams.",
        detailedDescription = "NEW counts the events that entered a stream since Tocsin started or the stream was"
                + " defined; tocsin:replay also gives older ones.")
public final class StreamsCommand extends ListCommand<StreamStatus> {
    @Override
    protected List<StreamStatus> items(ShellUser caller) {
        return caller.view().streams();
    }

    @Override
    protected TextTable table(List<StreamStatus> streams) {
        return TextTable.of(streams)
                .name("NAME", stream -> stream.definition().name())
                .name("REPLAY", stream -> stream.definition().supportsReplay() ? "yes" : "no")
                .number("NEW", stream -> HumanUnits.count(stream.events()))
                .number("SUBSCRIBERS", stream -> HumanUnits.count(stream.subscriptions()))
                .text("DESCRIPTION", stream -> stream.definition().description())
                .build();
    }

    @Override
    protected JsonObject json(StreamStatus stream) {
        StreamDefinition definition = stream.definition();
        return new JsonObject()
                .put("name", definition.name())
                .put("description", definition.description())
                .put("sources", definition.sources())
                .put("filter", definition.filter().map(FilterFormat::json))
                .put("replay", definition.supportsReplay())
                .put("logCreated", stream.logCreated())
                .put("logAged", stream.logAged())
                .put("events", stream.events())
                .put("subscriptions", stream.subscriptions());
    }

    @Override
    protected String whenEmpty() {
        return "No streams.";
    }

    @Override
    protected List<String> fileKinds() {
        return List.of("stream-", "access-");
    }
}
