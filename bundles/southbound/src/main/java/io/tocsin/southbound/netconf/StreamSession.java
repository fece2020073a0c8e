package io.tocsin.southbound.netconf;

import io.tocsin.api.Filter;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.event.Message;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.southbound.resume.Arrival;
import io.tocsin.southbound.resume.Ledger;
import io.tocsin.southbound.resume.Request;
import io.tocsin.southbound.resume.StreamLog;
import io.tocsin.southbound.settings.Dialect;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/**
 * Subscribes to an event stream. On refusal it gives up the least that it can: first the filter, then the dialect,
 * then the start time, and replay last.
 */
final class StreamSession extends Session {
    private record Attempt(Dialect dialect, Optional<Filter> filter) {}

    private final StreamSource source;
    private final Ledger ledger;
    private final StateChanges changes = new StateChanges();
    private final List<Attempt> attempts = new ArrayList<>();
    private final Deque<Instant> starts = new ArrayDeque<>();
    private StreamLog log = StreamLog.UNKNOWN;
    private String listedInstead = "";
    private String whyNoReplay = "the device has no replay";
    private @Nullable Refusal refusal;
    private @Nullable Instant sent;

    private boolean refusedForTime;
    private boolean clockIsBehind;
    private boolean begun;
    private boolean replaying;

    StreamSession(StreamSource source, Ledger ledger, Instant now, Output output) {
        super(source.settings().limits(), now, output);
        this.source = source;
        this.ledger = ledger;
    }

    @Override
    public Instant deadline() {
        Instant own = super.deadline();
        return isOver() || own.isBefore(ledger.deadline()) ? own : ledger.deadline();
    }

    @Override
    public void tick(Instant time) {
        super.tick(time);
        if (!isOver()) {
            ledger.tick(time);
            endIfAskedAgain();
        }
    }

    @Override
    void greeted(Hello device) {
        List<Dialect> dialects = Dialects.forStreams(source.settings().dialect(), device);
        for (Dialect dialect : dialects) {
            source.settings().filtersToSend().forEach(filter -> attempts.add(new Attempt(dialect, filter)));
        }
        Discovery.run(this, dialects, streams -> {
            log = streams.getOrDefault(source.name(), StreamLog.UNKNOWN);
            if (!streams.isEmpty() && !streams.containsKey(source.name())) {
                listedInstead = "; the device lists " + Texts.quote(String.join(", ", streams.keySet()));
            }
            starts.addAll(ledger.starts(log, now()));
            ask(0);
        });
    }

    @Override
    void notified(Arrival arrival) {
        if (arrival.message() instanceof Message.Notification event && event.isControl()) {
            steer(event, arrival.fingerprint());
        } else if (sent == null) {
            ledger.keepAside(arrival);
        } else {
            begin();
            ledger.offer(arrival);
        }
        endIfAskedAgain();
    }

    @Override
    void closing() {
        ledger.interrupted();
    }

    private void ask(int index) {
        Attempt attempt = attempts.get(index);
        Optional<Instant> start = Optional.ofNullable(starts.peek());
        sent = now();
        begun = false;
        call(rpc -> Operations.subscribe(rpc, attempt.dialect(), source.name(), attempt.filter(), start), reply -> {
            if (reply.isEmpty()) {
                fail("the device did not answer the subscription within " + patience());
            } else {
                Refusal.in(reply.get())
                        .ifPresentOrElse(no -> refused(index, no), () -> accepted(attempt.dialect(), reply.get()));
            }
        });
    }

    private void accepted(Dialect dialect, Element reply) {

        // RFC 8639 section 2.4.2.1: the log starts only here. To a device that says no more, that is when it aged.
        Optional<Instant> revised =
                Xml.text(reply, "replay-start-time-revision").flatMap(Rfc3339::parse);
        if (revised.isPresent() && log.aged() == null && log.created() == null) {
            log = new StreamLog(false, null, revised.get());
        }
        begin();
        changes.accepted(reply).ifPresentOrElse(this::fail, () -> output().subscribed(dialect));
    }

    private void refused(int index, Refusal no) {
        Refusal telling = refusal == null || (refusal.isUnknownOperation() && !no.isUnknownOperation()) ? no : refusal;
        refusal = telling;
        refusedForTime |= no.isAboutTime();
        String subject = "stream " + Texts.quote(source.name());
        if (no.isTransient()) {
            end(no.ending(subject));
        } else if (index + 1 < attempts.size()) {
            ask(index + 1);
        } else if (starts.isEmpty()) {
            end(new Refusal(telling.tag(), telling.text() + listedInstead).ending(subject));
        } else {
            starts.remove();
            if (!refusedForTime) {
                starts.clear();
            }
            whyNoReplay = "the device refused replay: " + telling.text();
            clockIsBehind = true;
            refusedForTime = false;
            refusal = null;
            ask(0);
        }
    }

    /** A notification may overtake the reply, and is then the first sign that the subscription stands. */
    private void begin() {
        if (begun || sent == null) {
            return;
        }
        begun = true;
        replaying = !starts.isEmpty();
        if (replaying) {
            ledger.replaying(new Request(starts.element(), sent, clockIsBehind, log));
        } else {
            ledger.live(sent, log, whyNoReplay);
        }
    }

    private void steer(Message.Notification control, int fingerprint) {
        if (StateChanges.endsReplay(control)) {
            begin();
            replaying = false;
            if (!control.timeReplaced()) {
                ledger.marker(control.eventTime(), now());
            }
        } else {
            // A device that logs its state changes replays the one that ended the last subscription.
            changes.whyStopped(control)
                    .filter(reason -> source.isFirstSight(fingerprint) || !replaying)
                    .ifPresent(this::fail);
        }
    }

    private void endIfAskedAgain() {
        if (ledger.asksAgain()) {
            end(new Ending(Ending.Kind.DONE, "the replay has to start at another time"));
        }
    }
}
