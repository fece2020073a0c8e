package io.tocsin.southbound.netconf;

import io.tocsin.api.Filter;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.runtime.Failures;
import io.tocsin.southbound.resume.Arrival;
import io.tocsin.southbound.resume.ReplayLogInfo;
import io.tocsin.southbound.resume.ResumeTracker;
import io.tocsin.southbound.settings.SubscriptionDialect;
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
final class StreamSession extends ClientSession {
    private record Attempt(SubscriptionDialect dialect, Optional<Filter> filter) {}

    private final StreamSource source;
    private final ResumeTracker tracker;
    private final ControlNotifications changes = new ControlNotifications();
    private final List<Attempt> attempts = new ArrayList<>();
    private final Deque<Instant> starts = new ArrayDeque<>();
    private ReplayLogInfo log = ReplayLogInfo.UNKNOWN;
    private String listedInstead = "";
    private String whyNoReplay = "the device has no replay";
    private @Nullable DeviceRefusal refusal;
    private @Nullable Instant sent;

    private boolean refusedForTime;
    private boolean begun;
    private boolean replaying;

    StreamSession(StreamSource source, ResumeTracker tracker, Instant now, Output output) {
        super(source.settings().limits(), now, output);
        this.source = source;
        this.tracker = tracker;
        tracker.afterLookups(() -> {
            endIfUnusable();
            output.deadlineChanged();
        });
    }

    @Override
    public Instant deadline() {
        Instant own = super.deadline();
        return hasEnded() || own.isBefore(tracker.deadline()) ? own : tracker.deadline();
    }

    @Override
    public void tick(Instant time) {
        super.tick(time);
        if (!hasEnded()) {
            tracker.tick(time);
            endIfUnusable();
        }
    }

    @Override
    void onHello(Hello device) {
        List<SubscriptionDialect> dialects =
                DialectOrder.forStreams(source.settings().dialect(), device);
        for (SubscriptionDialect dialect : dialects) {
            source.settings().filtersToSend().forEach(filter -> attempts.add(new Attempt(dialect, filter)));
        }
        StreamDiscovery.run(this, dialects, streams -> {
            log = streams.getOrDefault(source.name(), ReplayLogInfo.UNKNOWN);
            if (!streams.isEmpty() && !streams.containsKey(source.name())) {
                listedInstead = "; the device lists " + Texts.quote(String.join(", ", streams.keySet()));
            }
            // The events of the last session may still wait for a lookup, and they decide where this one starts.
            tracker.inOrder(() -> {
                if (!hasEnded()) {
                    starts.addAll(tracker.startTimes(log, now()));
                    ask(0);
                }
            });
        });
    }

    @Override
    void onNotification(Arrival arrival) {
        if (arrival.message() instanceof NetconfMessage.Notification event && event.isControl()) {
            steer(event, arrival);
        } else {
            begin();
            tracker.event(arrival);
        }
        endIfUnusable();
    }

    @Override
    void onEnd() {
        tracker.ended();
    }

    private void ask(int index) {
        Attempt attempt = attempts.get(index);
        Optional<Instant> start = Optional.ofNullable(starts.peek());
        sent = now();
        begun = false;
        call(
                rpc -> SubscriptionRequests.subscribe(rpc, attempt.dialect(), source.name(), attempt.filter(), start),
                reply -> {
                    if (reply.isEmpty()) {
                        fail("the device did not answer the subscription within " + replyTimeout());
                    } else {
                        DeviceRefusal.in(reply.get())
                                .ifPresentOrElse(
                                        no -> refused(index, no), () -> accepted(attempt.dialect(), reply.get()));
                    }
                });
    }

    private void accepted(SubscriptionDialect dialect, Element reply) {

        // RFC 8639 section 2.4.2.1: the log starts only here. If discovery has said nothing, it may have aged until
        // then.
        Optional<Instant> revised =
                Xml.text(reply, "replay-start-time-revision").flatMap(Rfc3339::parse);
        if (revised.isPresent() && log.aged() == null && log.created() == null) {
            log = new ReplayLogInfo(false, null, revised.get(), log.partsWithoutReplay());
        }
        begin();
        changes.accepted(reply).ifPresentOrElse(this::fail, () -> output().subscribed(dialect));
    }

    private void refused(int index, DeviceRefusal no) {
        DeviceRefusal telling =
                refusal == null || (refusal.isUnknownOperation() && !no.isUnknownOperation()) ? no : refusal;
        refusal = telling;
        refusedForTime |= no.isAboutTime();
        String subject = "stream " + Texts.quote(source.name());
        if (no.isTransient()) {
            end(no.ending(subject));
        } else if (index + 1 < attempts.size()) {
            ask(index + 1);
        } else if (starts.isEmpty()) {
            end(new DeviceRefusal(telling.tag(), telling.text() + listedInstead).ending(subject));
        } else {
            starts.remove();
            if (!refusedForTime) {
                starts.clear();
            }
            whyNoReplay = "the device refused replay: " + telling.text();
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
            tracker.replaying(starts.element(), sent, log);
        } else {
            tracker.live(sent, log, whyNoReplay);
        }
    }

    private void steer(NetconfMessage.Notification control, Arrival arrival) {
        if (ControlNotifications.endsReplay(control)) {
            begin();
            replaying = false;
            tracker.marker(arrival);
        } else {
            // A device that logs its state changes replays the one that ended the last subscription.
            changes.whyStopped(control)
                    .filter(reason -> source.isFirstSight(arrival.checksum()) || !replaying)
                    .ifPresent(this::fail);
        }
    }

    /** Ends the session if the tracker has no use for it. */
    private void endIfUnusable() {
        Optional<Exception> failure = tracker.lookupFailure();
        if (failure.isPresent()) {
            fail("the log cannot be read to compare the replay with: "
                    + Texts.printable(Failures.rootCause(failure.get()).toString()));
        } else if (tracker.needsRetry()) {
            end(new SessionEnd(SessionEnd.Kind.DONE, "the replay has to start at an earlier time"));
        }
    }
}
