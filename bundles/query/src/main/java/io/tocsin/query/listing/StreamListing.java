package io.tocsin.query.listing;

import io.tocsin.api.StreamDefinition;
import io.tocsin.internal.access.StreamStatus;
import io.tocsin.internal.text.GlobPatterns;
import io.tocsin.json.JsonObject;
import io.tocsin.query.HumanUnits;
import io.tocsin.query.NodeView;
import java.time.Instant;
import java.util.List;
import org.osgi.service.component.annotations.Component;

/** The listing of streams. */
@Component
public final class StreamListing implements Listing<StreamStatus> {
    @Override
    public String name() {
        return "streams";
    }

    @Override
    public String description() {
        return "Lists the event streams.";
    }

    @Override
    public String details() {
        return "NEW counts the events that entered a stream since Tocsin started or the stream was"
                + " defined; tocsin:replay also gives older ones.";
    }

    @Override
    public List<ListingParameter> parameters() {
        return List.of(new ListingParameter(
                ListingParameter.Kind.ARGUMENT, "name", "Only streams of this name, in which * is a wildcard"));
    }

    @Override
    public List<StreamStatus> items(NodeView view, ListingArguments arguments) {
        String glob = arguments.value("name").orElse("*");
        return view.access().streams().stream()
                .filter(stream -> GlobPatterns.matches(glob, stream.definition().name()))
                .toList();
    }

    @Override
    public boolean isNarrowed(ListingArguments arguments) {
        return arguments.has("name");
    }

    @Override
    public List<Column<StreamStatus>> columns(Instant now) {
        return List.of(
                Column.name("NAME", stream -> stream.definition().name()),
                Column.name("REPLAY", stream -> stream.definition().supportsReplay() ? "yes" : "no"),
                Column.number("NEW", stream -> HumanUnits.count(stream.events())),
                Column.number("SUBSCRIBERS", stream -> HumanUnits.count(stream.subscriptions())),
                Column.text("DESCRIPTION", stream -> stream.definition().description()));
    }

    @Override
    public JsonObject json(StreamStatus stream) {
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
    public String whenEmpty(NodeView view) {
        return view.access().streams().isEmpty() ? "No streams." : "No stream matches.";
    }

    @Override
    public List<String> fileKinds() {
        return List.of("stream-", "access-");
    }
}
