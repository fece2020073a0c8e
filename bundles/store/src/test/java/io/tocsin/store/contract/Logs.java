package io.tocsin.store.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Position;
import io.tocsin.api.Registration;
import io.tocsin.internal.log.ClaimListener;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogGap;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.log.SourceWriter;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import javax.xml.namespace.QName;

/** Helpers that make numbered events, append them to any log and read them back. */
public final class Logs {
    public static final Instant EPOCH = Instant.parse("2026-01-01T00:00:00Z");
    public static final int TIMEOUT_SECONDS = 90;

    private Logs() {}

    /** Makes an event whose time is {@code number} seconds after {@link #EPOCH}. */
    public static LogEntry entry(int number) {
        return entry(number, EPOCH.plusSeconds(number), 0);
    }

    public static LogEntry entry(int number, Instant eventTime, int padding) {
        String xml = "<notification><e><n>" + number + "</n>" + " ".repeat(padding) + "</e></notification>";
        return new LogEntry(
                xml.getBytes(StandardCharsets.UTF_8), new QName("urn:test", "e"), eventTime, EPOCH, "", false);
    }

    public static List<LogEntry> entries(int from, int to) {
        return entries(from, to, 0);
    }

    public static List<LogEntry> entries(int from, int to, int padding) {
        return range(from, to).stream()
                .map(n -> entry(n, EPOCH.plusSeconds(n), padding))
                .toList();
    }

    public static List<Integer> range(int from, int to) {
        return IntStream.range(from, to).boxed().toList();
    }

    public static int number(LoggedEvent event) {
        String xml = event.xml();
        return Integer.parseInt(xml.substring(xml.indexOf("<n>") + 3, xml.indexOf("</n>")));
    }

    /** Waits for a result, up to the timeout. */
    public static <T> T done(CompletableFuture<T> result) {
        return result.copy().orTimeout(TIMEOUT_SECONDS, TimeUnit.SECONDS).join();
    }

    public static LogSelection source(String name) {
        return new LogSelection(name::equals, Instant.MIN, Instant.MAX);
    }

    public static Reading readAll(EventLog log) {
        return read(log, log.tail(), LogSelection.ALL);
    }

    public static Reading read(EventLog log, Position after, LogSelection selection) {
        return read(log.read(after, selection), log.head());
    }

    public static Reading read(LogReader reader, Position until) {
        List<LogPage> pages = new ArrayList<>();
        try {
            do {
                pages.add(reader.next(until));
                assertThat(pages.size()).as("pages before the reader is done").isLessThan(100_000);
            } while (!pages.get(pages.size() - 1).done());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new Reading(pages);
    }

    /** All the pages that a reader returned. */
    public record Reading(List<LogPage> pages) {
        public List<LoggedEvent> events() {
            return pages.stream().flatMap(page -> page.events().stream()).toList();
        }

        public List<Integer> numbers() {
            return events().stream().map(Logs::number).toList();
        }

        public List<Integer> numbers(String source) {
            return events().stream()
                    .filter(event -> event.source().equals(source))
                    .map(Logs::number)
                    .toList();
        }

        public List<LogGap> gaps() {
            return pages.stream().flatMap(page -> page.gap().stream()).toList();
        }

        public List<LogGap.Cause> causes() {
            return gaps().stream().map(LogGap::cause).toList();
        }

        public Position end() {
            return pages.get(pages.size() - 1).end();
        }
    }

    /** A claim that lets a test wait for its grants and denials. */
    public static final class Claim implements ClaimListener, AutoCloseable {
        public final BlockingQueue<SourceWriter> grants = new LinkedBlockingQueue<>();
        public final BlockingQueue<String> denials = new LinkedBlockingQueue<>();
        private final Registration registration;

        public Claim(EventLog log, String source) {
            registration = log.claim(source, this);
        }

        @Override
        public void granted(SourceWriter writer) {
            grants.add(writer);
        }

        @Override
        public void denied(String owner) {
            denials.add(owner);
        }

        public SourceWriter awaitGrant() {
            return next(grants);
        }

        public String awaitDenial() {
            return next(denials);
        }

        private static <T> T next(BlockingQueue<T> answers) {
            try {
                T answer = answers.poll(TIMEOUT_SECONDS, TimeUnit.SECONDS);
                assertThat(answer).as("the answer to a claim").isNotNull();
                return answer;
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
        }

        @Override
        public void close() {
            registration.close();
        }
    }
}
