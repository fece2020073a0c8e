package io.tocsin.http.routes;

import io.tocsin.api.Event;
import io.tocsin.http.api.EventEncoder;
import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.HttpException;
import io.tocsin.internal.text.Texts;
import io.tocsin.json.EventJson;
import io.tocsin.query.events.EventCsv;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;
import java.util.Set;

/** The forms in which {@code /api/events} gives events. */
enum ResponseFormat implements EventEncoder {
    JSON_LINES("application/x-ndjson"),
    SERVER_SENT_EVENTS("text/event-stream"),
    CSV("text/csv");

    private final String mediaType;

    ResponseFormat(String mediaType) {
        this.mediaType = mediaType;
    }

    /** Chooses by the parameter {@code format}, or else by {@code Accept}. Where neither tells, it is JSON Lines. */
    static ResponseFormat of(HttpCall call) {
        String format = call.parameter("format").orElse("");
        if (!Set.of("", "json", "csv").contains(format)) {
            throw new HttpException(400, "format must be json or csv, not " + Texts.quote(format));
        }
        String accepted = call.preferredType(mediaTypes()).orElse("");
        if (format.equals("csv") || (format.isEmpty() && accepted.equals(CSV.mediaType))) {
            return CSV;
        }
        // A client that names the event stream beside "*/*" wants the event stream.
        boolean asksForStream = call.header("Accept").orElse("").contains(SERVER_SENT_EVENTS.mediaType)
                && call.preferredType(SERVER_SENT_EVENTS.mediaType, JSON_LINES.mediaType)
                        .equals(Optional.of(SERVER_SENT_EVENTS.mediaType));
        return asksForStream ? SERVER_SENT_EVENTS : JSON_LINES;
    }

    static String[] mediaTypes() {
        return Arrays.stream(values()).map(ResponseFormat::mediaType).toArray(String[]::new);
    }

    String mediaType() {
        return mediaType;
    }

    @Override
    public void encode(Event event, OutputStream out) throws IOException {
        if (this == CSV) {
            out.write(EventCsv.row(event).getBytes(StandardCharsets.UTF_8));
            return;
        }
        EventJson.of(event).writeTo(out);
        if (this == JSON_LINES) {
            out.write('\n');
        }
    }

    @Override
    public boolean sendsId() {
        return this == SERVER_SENT_EVENTS;
    }
}
