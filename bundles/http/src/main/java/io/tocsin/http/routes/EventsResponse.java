package io.tocsin.http.routes;

import io.tocsin.api.Event;
import io.tocsin.api.EventConsumer;
import io.tocsin.api.Position;
import io.tocsin.api.Subscription;
import io.tocsin.http.api.EventStreamWriter;
import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.HttpException;
import io.tocsin.internal.log.EventLog;
import io.tocsin.query.events.EventCsv;
import io.tocsin.query.events.EventQuery;
import io.tocsin.query.events.QueryOptions;
import io.tocsin.query.events.QueryRun;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Answers one {@code GET /api/events}: it runs the query, and passes its events to the client. */
final class EventsResponse implements EventConsumer {
    /**
     * The id after the last event of a stream that has ended. A browser's EventSource reconnects after any end, and
     * stops only when it is answered with 204.
     */
    private static final String END_ID = "end";

    private record Parts(QueryRun run, EventStreamWriter writer, Runnable defer, Runnable resume) {}

    private final HttpCall call;
    private final QueryLimits limits;
    private final ResponseFormat format;

    /** The head of the log just before the query began. A client that has had no event yet resumes from there. */
    private final Optional<Position> start;

    /** The query starts paused, but it can be ended before the response has begun. */
    private final CompletableFuture<Parts> started = new CompletableFuture<>();

    private volatile Runnable afterReplay = () -> {};
    private volatile boolean begun;
    private boolean hasEvents;

    EventsResponse(HttpCall call, QueryLimits limits) {
        this.call = call;
        this.limits = limits;
        format = ResponseFormat.of(call);
        start = call.view().node().log().map(EventLog::head);
    }

    void start() {
        boolean isEventStream = format == ResponseFormat.SERVER_SENT_EVENTS;
        boolean follows =
                call.parameter("follow").map(value -> !value.equals("false")).orElse(isEventStream);
        Optional<String> lastEventId = call.header("Last-Event-ID").filter(id -> isEventStream && !id.isBlank());
        if (lastEventId.equals(Optional.of(END_ID))) {
            call.respond(204);
            return;
        }
        EventQuery query = query(follows ? EventQuery.Mode.FOLLOW : EventQuery.Mode.REPLAY, lastEventId);
        if (query.replays()) {
            Runnable release = limits.admit(call);
            if (follows) {
                afterReplay = release;
            }
        }
        QueryRun run = query.open(call.view(), EventRoutes.receiver(call), limits.maxEvents(), this);
        call.onClose(run::close);
        EventStreamWriter writer = isEventStream ? call.openEventStream() : call.openStream(format.mediaType());
        if (follows) {
            begin(writer);
            if (run.isLive()) {
                start.ifPresent(position -> writer.sendId(position.text()));
            }
            writer.flush();
        }
        started.complete(new Parts(run, writer, run::deferEvent, run::resume));
        run.resume();
    }

    @Override
    public void onEvent(Event event) {
        Parts parts = started.join();
        begin(parts.writer());
        hasEvents = true;
        parts.writer().offer(event, format, parts.defer(), parts.resume());
    }

    @Override
    public void flush() {
        // A replay holds its headers back until it has an event, so that an early failure still gets its status.
        if (begun) {
            started.join().writer().flush();
        }
    }

    @Override
    public void onReplayComplete() {
        afterReplay.run();
        if (!hasEvents && format == ResponseFormat.SERVER_SENT_EVENTS) {
            start.ifPresent(position -> started.join().writer().sendId(position.text()));
        }
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void onEnd(Subscription.End end, String detail) {
        started.thenAccept(parts -> {
            if (end == Subscription.End.COMPLETE) {
                begin(parts.writer());
                parts.writer().sendId(END_ID);
                parts.writer().end();
            } else {
                fail(parts, end, detail);
            }
        });
    }

    private EventQuery query(EventQuery.Mode mode, Optional<String> lastEventId) {
        Map<String, List<String>> parameters = new HashMap<>(call.parameters());
        parameters.remove("follow");
        parameters.remove("format");
        QueryOptions options = new QueryOptions(parameters, "");
        Instant now = call.view().node().clock().instant();
        return lastEventId
                .map(id -> EventQuery.parseResumed(mode, options, now, new Position(id)))
                .orElseGet(() -> EventQuery.parse(mode, options, now));
    }

    private void begin(EventStreamWriter writer) {
        if (!begun) {
            begun = true;
            if (format == ResponseFormat.CSV) {
                writer.send(EventCsv.headings().getBytes(StandardCharsets.UTF_8));
            }
        }
    }

    private void fail(Parts parts, Subscription.End end, String detail) {
        int status = switch (end) {
            case STREAM_REMOVED, ACCESS_WITHDRAWN -> 404;
            case FAILED -> 500;
            default -> 503;
        };
        HttpException error =
                parts.run().exceededScanLimit() ? limits.tooManyEvents(detail) : new HttpException(status, detail);
        if (begun && format == ResponseFormat.JSON_LINES) {
            // A pipe hides curl's exit status, so the last line tells too.
            parts.writer().send((error.json() + "\n").getBytes(StandardCharsets.UTF_8));
        }
        if (format == ResponseFormat.SERVER_SENT_EVENTS) {
            // Without this, a client whose filter rarely matches would scan the same events at each attempt.
            parts.run().scannedUpTo().ifPresent(position -> parts.writer().sendId(position.text()));
        }
        call.fail(error);
    }
}
