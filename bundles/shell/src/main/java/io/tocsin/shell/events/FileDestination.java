package io.tocsin.shell.events;

import io.tocsin.api.Event;
import io.tocsin.json.EventJson;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.query.HumanUnits;
import io.tocsin.query.events.EventCsv;
import io.tocsin.shell.CommandFailedException;
import io.tocsin.shell.output.ColoredLine;
import io.tocsin.shell.output.CommandOutput;
import io.tocsin.shell.output.DisplayWidth;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;

/** Writes events to a file, in UTF-8, and shows on the console how far it has come. */
final class FileDestination implements EventDestination {
    private static final Duration REDRAW_INTERVAL = Duration.ofMillis(500);
    private static final Duration NEW_LINE_INTERVAL = Duration.ofSeconds(5);

    private final Path file;
    private final String format;
    private final CommandOutput console;
    private final Clock clock;
    private final EventFormat summaries;
    private final CountingStream out;
    private final Instant start;
    private Instant lastShown;
    private String reached = "";
    private long count;

    private boolean complete;

    FileDestination(Path file, boolean overwrite, String format, CommandOutput console, Clock clock) {
        this.file = file;
        this.format = format;
        this.console = console;
        this.clock = clock;
        this.summaries = new EventFormat(clock);
        this.start = clock.instant();
        this.lastShown = start;
        try {
            if (!overwrite && Files.isRegularFile(file) && Files.size(file) > 0) {
                throw new CommandFailedException(file + " exists; add --force to overwrite it");
            }
            this.out = new CountingStream(Files.newOutputStream(file));
            if (format.equals("csv")) {
                // Without the byte order mark, Excel reads the file in the local code page.
                out.write(("\uFEFF" + EventCsv.headings()).getBytes(StandardCharsets.UTF_8));
            }
        } catch (IOException e) {
            throw CommandFailedException.of("write", file, e);
        }
    }

    @Override
    public void write(List<Event> events) {
        if (!events.isEmpty()) {
            try {
                writeLines(events);
                out.flush();
            } catch (IOException e) {
                throw CommandFailedException.of("write", file, e);
            } catch (UncheckedIOException e) {
                throw CommandFailedException.of("write", file, Objects.requireNonNull(e.getCause()));
            }
            count += events.size();
            Instant received = events.get(events.size() - 1).receivedTime();
            reached = ", received up to " + Rfc3339.format(received.truncatedTo(ChronoUnit.SECONDS));
        }
        showProgress();
    }

    @Override
    public void complete() {
        complete = true;
    }

    @Override
    public void close() {
        try {
            out.close();
        } catch (IOException e) {
            throw CommandFailedException.of("write", file, e);
        }
        console.note((complete ? "Wrote " : "Stopped after writing ") + written() + " to " + file);
    }

    private void writeLines(List<Event> events) throws IOException {
        if (format.equals("table")) {
            for (ColoredLine line : summaries.lines(events, DisplayWidth.UNLIMITED)) {
                out.write((line.text() + "\n").getBytes(StandardCharsets.UTF_8));
            }
            return;
        }
        for (Event event : events) {
            switch (format) {
                case "csv" -> out.write(EventCsv.row(event).getBytes(StandardCharsets.UTF_8));
                case "json" -> EventJson.of(event).writeTo(out);
                default -> EventPieces.forEach(event, out::writeUnchecked);
            }
            if (!format.equals("csv")) {
                out.write('\n');
            }
        }
    }

    private void showProgress() {
        Instant now = clock.instant();
        if (Duration.between(lastShown, now).compareTo(console.hasAnsi() ? REDRAW_INTERVAL : NEW_LINE_INTERVAL) >= 0) {
            double rate = count * 1000.0 / Duration.between(start, now).toMillis();
            console.progress(written() + ", " + HumanUnits.rate(rate) + "/s" + reached);
            lastShown = now;
        }
    }

    private String written() {
        return HumanUnits.count(count, "event") + " (" + HumanUnits.size(out.size) + ")";
    }

    /** Buffers what goes to the file, and counts its bytes. */
    private static final class CountingStream extends BufferedOutputStream {
        private static final int BUFFER_BYTES = 64 << 10;

        private long size;

        CountingStream(OutputStream file) {
            super(file, BUFFER_BYTES);
        }

        @Override
        public synchronized void write(int value) throws IOException {
            super.write(value);
            size++;
        }

        @Override
        public synchronized void write(byte[] bytes, int offset, int length) throws IOException {
            super.write(bytes, offset, length);
            size += length;
        }

        void writeUnchecked(byte[] bytes) {
            try {
                write(bytes);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
