package io.tocsin.shell.events;

import io.tocsin.api.Event;
import io.tocsin.api.EventStreams;
import io.tocsin.api.Filter;
import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Subscription;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.text.Texts;
import io.tocsin.query.NodeView;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.TocsinCommand;
import io.tocsin.shell.output.CommandOutput;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.karaf.shell.api.action.Argument;
import org.apache.karaf.shell.api.action.Completion;
import org.apache.karaf.shell.api.action.Option;
import org.apache.karaf.shell.support.completers.FileCompleter;
import org.apache.karaf.shell.support.completers.StringsCompleter;
import org.jspecify.annotations.Nullable;

/**
 * Serves as the base of {@code replay} and {@code tail}. It has all their options, and copies events from a
 * subscription to the output.
 */
abstract class ReadCommand extends TocsinCommand {
    /** A command without events checks this often whether its reader has gone. */
    private static final Duration POLL_INTERVAL = Duration.ofMillis(250);

    @Option(
            name = "--since",
            description = "The earliest event time: 2026-01-31T08:00:00Z, or a time ago such as 30s, 10m, 2h or 7d")
    @Nullable
    String since;

    @Option(name = "--until", description = "The latest event time, written like --since")
    @Nullable
    String until;

    @Option(name = "--after", description = "Starts after this position, which --format json gives for each event")
    @Nullable
    String after;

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

    @Option(name = "--limit", description = "Ends after this many events")
    @Nullable
    String limit;

    @Option(
            name = "--format",
            description = "table: a summary a line; json: an object a line; xml: the notifications as stored",
            valueToShowInHelp = "table, or what the name of --output ends in")
    @Completion(
            value = StringsCompleter.class,
            values = {"table", "json", "xml"})
    @Nullable
    String format;

    @Option(name = "--output", description = "Writes to this file on the Karaf host, and shows progress (admin only)")
    @Completion(FileCompleter.class)
    @Nullable
    String output;

    @Option(name = "--force", description = "Lets --output overwrite a file")
    boolean force;

    @Argument(
            name = "stream",
            description = "A stream from tocsin:streams",
            multiValued = true,
            valueToShowInHelp = EventStreams.NETCONF)
    @Completion(StreamCompleter.class)
    List<String> streams = List.of();

    /** Completes the request that the options describe. */
    abstract SubscriptionRequest finish(SubscriptionRequest request);

    @Override
    protected final void run(NodeView caller, CommandOutput console) throws InterruptedException {
        SubscriptionRequest request = finish(request());
        long maxEvents = limit == null ? Long.MAX_VALUE : number("--limit", limit, 1, Long.MAX_VALUE);
        String outputFormat = format == null ? impliedFormat() : choice("--format", format, "table", "json", "xml");
        if (output != null) {
            caller.requireAdmin("write files with --output");
        }
        try (EventHandoff handoff = subscribe(caller.access(), request);
                EventDestination destination = output == null
                        ? new ConsoleDestination(
                                console,
                                outputFormat,
                                new EventFormat(node.clock()).expecting(sources(caller, request)))
                        : new FileDestination(file(output), force, outputFormat, console, node.clock())) {
            if (request.isLive() && console.isTerminal()) {
                console.note("Following " + request.stream() + "; Ctrl-C ends.");
            }
            copy(handoff, destination, maxEvents, console);
        }
    }

    private static void copy(EventHandoff handoff, EventDestination destination, long maxEvents, CommandOutput console)
            throws InterruptedException {
        long left = maxEvents;
        while (left > 0 && !console.isClosed()) {
            left = copyBatch(handoff.take(POLL_INTERVAL), destination, left);
        }
    }

    /**
     * Writes at most {@code wanted} events, and returns how many more are wanted. This is a method of its own so that a
     * batch, which may hold a large event, is no longer referred to while the next is read.
     */
    private static long copyBatch(EventHandoff.Batch batch, EventDestination destination, long wanted) {
        List<Event> events = batch.events();
        destination.write(events.subList(0, (int) Math.min(wanted, events.size())));
        long left = wanted - events.size();
        Optional<EventHandoff.Termination> termination = batch.termination();
        if (left > 0 && termination.isPresent() && termination.get().end() != Subscription.End.COMPLETE) {
            throw new CommandFailedException(
                    "the subscription has ended: " + termination.get().detail());
        }
        if (left <= 0 || termination.isPresent()) {
            destination.complete();
            return 0;
        }
        return left;
    }

    private SubscriptionRequest request() {
        // "--since 10m ago" reads naturally, and leaves its last word among the arguments.
        boolean saysAgo = (since != null || until != null) && streams.indexOf("ago") == 0;
        SubscriptionRequest request =
                SubscriptionRequest.of(lastArgument("stream", streams.subList(saysAgo ? 1 : 0, streams.size()))
                        .orElse(EventStreams.NETCONF));
        Instant now = node.clock().instant();
        if (since != null) {
            request = request.since(TimeArguments.parse("--since", since, now));
        }
        if (until != null) {
            Instant stop = TimeArguments.parse("--until", until, now);
            if (request.startTime().filter(stop::isBefore).isPresent()) {
                throw new CommandFailedException("--until " + until + " is earlier than --since " + since);
            }
            request = request.until(stop);
        }
        if (after != null) {
            if (after.isBlank()) {
                throw new CommandFailedException("--after needs a position");
            }
            request = request.after(new Position(after));
        }
        return filter().map(request::filter).orElse(request);
    }

    private Optional<Filter> filter() {
        if (xpath != null && subtree != null) {
            throw new CommandFailedException("give either --xpath or --subtree, not both");
        }
        if (xpath == null && !namespaces.isEmpty()) {
            throw new CommandFailedException("--ns has a meaning only with --xpath");
        }
        Map<String, String> prefixes = new HashMap<>();
        for (String binding : namespaces) {
            String[] parts = binding.split("=", 2);
            if (parts.length < 2 || parts[0].isBlank() || parts[1].isBlank()) {
                throw new CommandFailedException("--ns: " + Texts.quote(binding) + " is not PREFIX=NAMESPACE");
            }
            prefixes.put(parts[0].strip(), parts[1].strip());
        }
        return xpath != null
                ? Optional.of(Filter.xpath(xpath, prefixes))
                : Optional.ofNullable(subtree).map(Filter::subtree);
    }

    private static List<String> sources(NodeView caller, SubscriptionRequest request) {
        return request.stream().contains("/")
                ? List.of(request.stream().substring(request.stream().indexOf('/') + 1))
                : caller.devices().stream().map(DeviceStatus::name).toList();
    }

    private String impliedFormat() {
        String name = output == null ? "" : output.toLowerCase(Locale.ROOT);
        if (name.matches(".*\\.(json|jsonl|ndjson)")) {
            return "json";
        }
        return name.endsWith(".xml") ? "xml" : "table";
    }

    private static EventHandoff subscribe(AccessView view, SubscriptionRequest request) {
        try {
            return new EventHandoff(view, request, "shell");
        } catch (RefusedException e) {
            if (e.reason() != RefusedException.Reason.NO_SUCH_STREAM) {
                throw e;
            }
            String asked = request.stream();
            String hint = view.streams().stream()
                    .map(stream -> stream.definition().name())
                    .filter(name -> name.equalsIgnoreCase(asked) || name.equalsIgnoreCase("device/" + asked))
                    .findFirst()
                    .map(name -> "did you mean " + name + "?")
                    .orElse("tocsin:streams lists them");
            throw new CommandFailedException("there is no stream " + Texts.quote(asked) + "; " + hint);
        }
    }
}
