package io.tocsin.shell.events;

import io.tocsin.api.EventStreams;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.text.Texts;
import io.tocsin.query.NodeView;
import io.tocsin.query.events.QueryOptions;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.devices.DeviceCompleter;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.jspecify.annotations.Nullable;

/** Serves as the base of {@code replay}, {@code tail} and {@code count}. It has the options that choose events. */
abstract class QueryCommand extends TocsinCommand {
    /** A command that has nothing to print checks this often whether its reader has gone. */
    static final Duration POLL_INTERVAL = Duration.ofMillis(250);

    /** The name under which the list of subscriptions shows these commands. */
    static final String RECEIVER = "shell";

    @Option(
            name = "--since",
            description =
                    "The earliest event time: a time ago such as 10m, 1h30m or 1w; 03:00 or 2026-01-31, in UTC; or RFC 3339")
    @Nullable
    String since;

    @Option(name = "--until", description = "The latest event time, written like --since; a date means its end")
    @Nullable
    String until;

    @Option(name = "--after", description = "Starts after the event with this position, which --format json gives")
    @Nullable
    String after;

    @Option(name = "--before", description = "Ends before the event with this position; with --last, it pages back")
    @Nullable
    String before;

    @Option(name = "--last", description = "Only the newest so many of the stored events that match")
    @Nullable
    String last;

    @Option(
            name = "--source",
            description = "Only events of this source, in which * is a wildcard; repeat it for more sources",
            multiValued = true,
            valueToShowInHelp = "")
    @Completion(DeviceCompleter.class)
    List<String> sources = List.of();

    @Option(
            name = "--type",
            description = "Only notifications of this name, in which * is a wildcard; repeat it for more types",
            multiValued = true,
            valueToShowInHelp = "")
    List<String> types = List.of();

    @Option(
            name = "--match",
            description = "Only events with this text in any value, in any case; repeat it to require more texts",
            multiValued = true,
            valueToShowInHelp = "")
    List<String> texts = List.of();

    @Option(
            name = "--where",
            description = "LEAF=VALUE: only events with such a leaf, at any depth; repeat it to require more leaves",
            multiValued = true,
            valueToShowInHelp = "")
    List<String> leaves = List.of();

    @Option(name = "--xpath", description = "Only events for which this XPath 1.0 expression is true")
    @Nullable
    String xpath;

    @Option(
            name = "--ns",
            description = "PREFIX=NAMESPACE for --xpath; repeat it for more prefixes",
            multiValued = true,
            valueToShowInHelp = "")
    List<String> namespaces = List.of();

    @Option(name = "--subtree", description = "Only events that this subtree filter matches")
    @Nullable
    String subtree;

    @Argument(
            name = "stream",
            description = "A stream from tocsin:streams",
            multiValued = true,
            valueToShowInHelp = EventStreams.NETCONF)
    @Completion(StreamCompleter.class)
    List<String> streams = List.of();

    /**
     * Returns all that was typed, for a query to read.
     *
     * @param own the options that only this command has, each empty unless it was given
     */
    final QueryOptions options(Map<String, Optional<String>> own) {
        Map<String, List<String>> given = new HashMap<>(
                Map.of("source", sources, "type", types, "match", texts, "where", leaves, "ns", namespaces));
        BiConsumer<String, @Nullable String> put =
                (name, value) -> given.put(name, Stream.ofNullable(value).toList());
        // "--since 10m ago" reads naturally, and leaves its last word among the arguments.
        boolean saysAgo = (since != null || until != null) && streams.indexOf("ago") == 0;
        put.accept(
                "stream",
                lastArgument("stream", streams.subList(saysAgo ? 1 : 0, streams.size()))
                        .orElse(null));
        put.accept("since", since);
        put.accept("until", until);
        put.accept("after", after);
        put.accept("before", before);
        put.accept("last", last);
        put.accept("xpath", xpath);
        put.accept("subtree", subtree);
        own.forEach((name, value) -> given.put(name, value.stream().toList()));
        return new QueryOptions(given, "--");
    }

    /** Opens a query. If its stream does not exist, the error says what the user may have meant. */
    static <T> T open(NodeView caller, String stream, Supplier<T> opening) {
        try {
            return opening.get();
        } catch (RefusedException e) {
            if (e.reason() != RefusedException.Reason.NO_SUCH_STREAM) {
                throw e;
            }
            String otherwise = stream.startsWith("device/")
                    ? "if the device has been removed, --source " + stream.substring("device/".length())
                            + " finds its events"
                    : "tocsin:streams lists them";
            String hint = caller.access().streams().stream()
                    .map(status -> status.definition().name())
                    .filter(name -> name.equalsIgnoreCase(stream) || name.equalsIgnoreCase("device/" + stream))
                    .findFirst()
                    .map(name -> "did you mean " + name + "?")
                    .orElse(otherwise);
            throw new CommandFailedException("there is no stream " + Texts.quote(stream) + "; " + hint);
        }
    }
}
