package io.tocsin.southbound.device;

import io.tocsin.api.Position;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterResult;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.log.SourceWriter;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.protocol.event.TocsinEvents;
import io.tocsin.southbound.resume.Arrival;
import io.tocsin.southbound.resume.ResumeLog;
import io.tocsin.southbound.settings.DeviceSettings;
import java.io.IOException;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;

/** Joins the resume tracker of one of a device's streams to the log. It is used on the device's executor. */
final class FeedLog implements ResumeLog {
    private final CollectorContext context;
    private final DeviceSettings settings;
    private final String stream;
    private final DeviceCollector device;
    private final BatchingLogWriter writer;
    private final DeviceCounters counters;

    FeedLog(
            CollectorContext context,
            DeviceSettings settings,
            String stream,
            DeviceCollector device,
            BatchingLogWriter writer,
            DeviceCounters counters) {
        this.context = context;
        this.settings = settings;
        this.stream = stream;
        this.device = device;
        this.writer = writer;
        this.counters = counters;
    }

    /** An event that the filter cannot decide is kept, since dropping it here would lose it for good. */
    @Override
    public boolean accepts(Arrival arrival) {
        Optional<CompiledFilter> filter = settings.filter();
        return filter.isEmpty()
                || !(arrival.message() instanceof NetconfMessage.Notification event)
                || filter.get().test(context.filters().candidate(event.xml())) != FilterResult.DROP;
    }

    @Override
    public void store(Arrival event) {
        writer.add(event, stream);
    }

    @Override
    public void announceGap(Instant from, String reason) {
        counters.gaps++;
        Instant now = context.clock().instant();
        Instant start = from.isBefore(now) ? from : now;
        writer.add(TocsinEvents.eventsMissed(now, start, now, "stream " + Texts.quote(stream) + ": " + reason));
    }

    @Override
    public void countRepeat() {
        counters.repeats++;
    }

    @Override
    public void lookUp(Lookup lookup, Consumer<Instant> done, Consumer<Exception> failed) {
        device.lookupStarted();
        writer.whenWritten(() -> device.executor()
                .offload(
                        context.threads().logLookups(),
                        () -> {
                            lookup.run(new StoredEvents(writer.sourceWriter()));
                            return context.clock().instant();
                        },
                        time -> device.lookupEnded(() -> done.accept(time)),
                        cause -> device.lookupEnded(() -> failed.accept(cause))));
    }

    /** Reads the log on another thread. What retention or damage has taken is simply not found. */
    private final class StoredEvents implements History {
        private final EventLog log = context.log();
        private final Position end;

        StoredEvents(SourceWriter source) {
            end = source.end(stream).orElseGet(log::head);
        }

        @Override
        public void read(Instant from, Instant to, Visitor visitor) throws IOException {
            LogReader reader = log.read(log.tail(), LogSelection.ofSource(settings.name(), from, to));
            for (boolean done = false; !done && !device.isStopped(); ) {
                LogPage page = reader.next(end);
                for (LoggedEvent event : page.events()) {
                    LogEntry entry = event.entry();
                    if (entry.feed().equals(stream)
                            || (entry.feed().isEmpty() && entry.type().equals(TocsinEvents.MESSAGE_REJECTED))) {
                        visitor.visit(entry);
                    }
                }
                done = page.done();
            }
        }

        @Override
        public boolean hasAged() {
            return log.status().aged().isPresent();
        }
    }
}
