package io.tocsin.query.events;

import io.tocsin.api.Position;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LoggedEvent;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import javax.xml.namespace.QName;

/** An event that is in no log. */
record TestEvent(String source, LogEntry entry, Position position) implements LoggedEvent {
    static TestEvent of(String content) {
        Instant time = Instant.parse("2026-03-01T12:00:00Z");
        String xml = "<notification><eventTime>" + time + "</eventTime>" + content + "</notification>";
        return new TestEvent(
                "edge-1",
                new LogEntry(xml.getBytes(StandardCharsets.UTF_8), new QName("e"), time, time, "", false),
                new Position("1-1"));
    }
}
