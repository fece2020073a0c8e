package io.tocsin.http.routes;

import io.tocsin.api.Position;
import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.HttpException;
import io.tocsin.http.api.Route;
import io.tocsin.http.api.RouteProvider;
import io.tocsin.http.config.HttpSettings;
import io.tocsin.json.JsonObject;
import io.tocsin.query.events.CountQuery;
import io.tocsin.query.events.CountRun;
import io.tocsin.query.events.EventCounts;
import io.tocsin.query.events.EventQuery;
import io.tocsin.query.events.QueryOptions;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** The routes that read, count and publish events. They run the same queries as the shell. */
final class EventRoutes implements RouteProvider {
    private static final Set<String> REPEATABLE = Set.of("source", "type", "match", "where", "ns");
    private static final Map<String, String> DESCRIPTIONS = Map.ofEntries(
            Map.entry("stream", "The stream; NETCONF, which has all events, by default"),
            Map.entry("since", "The earliest event time, such as 10m or 2026-03-01T12:00:00Z"),
            Map.entry("until", "The latest event time"),
            Map.entry("after", "Only what was stored after this position"),
            Map.entry("before", "Only what was stored before the event at this position"),
            Map.entry("last", "Only the newest so many matches"),
            Map.entry("limit", "Ends after so many results"),
            Map.entry("source", "A glob for the source's name"),
            Map.entry("type", "The local name of the notification"),
            Map.entry("match", "A text in any value, ignoring case"),
            Map.entry("where", "LEAF=VALUE, by local name and at any depth"),
            Map.entry("xpath", "An XPath filter"),
            Map.entry("ns", "PREFIX=NAMESPACE, for xpath"),
            Map.entry("subtree", "A subtree filter"),
            Map.entry("by", "source, type, minute, hour, day or the name of a leaf"));

    private final QueryLimits limits;
    private final Executor workers;

    EventRoutes(HttpSettings settings, Executor workers) {
        limits = new QueryLimits(settings);
        this.workers = workers;
    }

    /** Names the client in the list of subscriptions. */
    static String receiver(HttpCall call) {
        return "http " + call.remoteAddress().getAddress().getHostAddress();
    }

    @Override
    public List<Route> routes() {
        return List.of(
                withOptions(
                                Route.get("/api/events", call -> new EventsResponse(call, limits).start()),
                                EventQuery.OPTIONS)
                        .withSummary("Gives stored events, or follows new ones. Server-Sent Events follow by default,"
                                + " and resume after the position in Last-Event-ID.")
                        .withParameter("follow", Route.Parameter.Type.FLAG, "Whether to go on with new events")
                        .withParameter("format", Route.Parameter.Type.TEXT, "json or csv")
                        .producing(200, ResponseFormat.mediaTypes()),
                Route.post("/api/events", EventRoutes::publish)
                        .withSummary(
                                "Stores a notification, or its bare content, as an event. It needs the role admin.")
                        .withParameter("source", Route.Parameter.Type.TEXT, "The source of the event; required")
                        .consuming("application/xml", "text/xml")
                        .producing(201, "application/json"),
                withOptions(Route.get("/api/counts", this::count), CountQuery.OPTIONS)
                        .withSummary("Counts stored events.")
                        .withParameter("format", Route.Parameter.Type.TEXT, "json or csv")
                        .producing(200, "application/json", "text/csv"));
    }

    private static Route withOptions(Route bare, List<String> options) {
        Route route = bare;
        for (String name : options) {
            Route.Parameter.Type type =
                    REPEATABLE.contains(name) ? Route.Parameter.Type.TEXTS : Route.Parameter.Type.TEXT;
            route = route.withParameter(name, type, DESCRIPTIONS.getOrDefault(name, ""));
        }
        return route;
    }

    private void count(HttpCall call) {
        boolean asCsv = ResponseFormat.of(call) == ResponseFormat.CSV;
        Map<String, List<String>> options = new HashMap<>(call.parameters());
        options.remove("format");
        CountQuery query = CountQuery.parse(
                new QueryOptions(options, ""), call.view().node().clock().instant());
        limits.admit(call);
        CountRun run = query.start(call.view(), receiver(call), limits.maxEvents());
        call.onClose(run::close);
        failWith(
                call,
                run.result().thenAcceptAsync(counts -> respond(call, counts, asCsv), workers),
                cause -> run.scanned() > limits.maxEvents()
                        ? limits.tooManyEvents(String.valueOf(cause.getMessage()))
                        : cause);
    }

    private static void respond(HttpCall call, EventCounts counts, boolean asCsv) {
        if (counts.losses() > 0) {
            call.setHeader("Tocsin-Losses", String.valueOf(counts.losses()));
        }
        if (asCsv) {
            call.respond(
                    200, "text/csv", counts.csv().collect(Collectors.joining()).getBytes(StandardCharsets.UTF_8));
        } else {
            ListingRoute.respondWithArray(call, counts.json());
        }
    }

    private static void publish(HttpCall call) {
        call.view().requireAdmin("publish events");
        String source = call.parameter("source")
                .orElseThrow(() -> new HttpException(400, "the parameter source must name where the event comes from"));
        CompletableFuture<Position> stored = call.view().node().publisher().publish(source, text(call.body()));
        failWith(
                call,
                stored.thenAccept(position ->
                        call.respond(201, "application/json", new JsonObject().put("position", position.text()))),
                cause -> new HttpException(503, "the event was not stored: " + cause.getMessage()));
    }

    private static String text(byte[] body) {
        try {
            String text = StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(body))
                    .toString();
            return text.startsWith("\uFEFF") ? text.substring(1) : text;
        } catch (CharacterCodingException e) {
            throw new HttpException(400, "the body is not UTF-8");
        }
    }

    /** Fails the call if the work fails. Work is cancelled only once the call has closed. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private static void failWith(HttpCall call, CompletableFuture<Void> work, UnaryOperator<Throwable> explain) {
        work.exceptionally(failure -> {
            Throwable cause = Objects.requireNonNullElse(failure.getCause(), failure);
            if (!(cause instanceof CancellationException)) {
                call.fail(explain.apply(cause));
            }
            return null;
        });
    }
}
