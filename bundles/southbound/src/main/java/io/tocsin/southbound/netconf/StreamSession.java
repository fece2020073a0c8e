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
    private final ControlNotifications controlNotifications = new ControlNotifications();
    private final List<Attempt> attempts = new ArrayList<>();
    private final Deque<Instant> startTimes = new ArrayDeque<>();
    private ReplayLogInfo replayLog = ReplayLogInfo.UNKNOWN;
    private String streamListHint = "";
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
            replayLog = streams.getOrDefault(source.name(), ReplayLogInfo.UNKNOWN);
            if (!streams.isEmpty() && !streams.containsKey(source.name())) {
                streamListHint = "; the device lists " + Texts.quote(String.join(", ", streams.keySet()));
            }
            // The events of the last session may still wait for a lookup, and they decide where this one starts.
            tracker.inOrder(() -> {
                if (!hasEnded()) {
                    startTimes.addAll(tracker.startTimes(replayLog, now()));
                    request(0);
                }
            });
        });
    }

    @Override
    void onNotification(Arrival arrival) {
        if (arrival.message() instanceof NetconfMessage.Notification event && event.isControl()) {
            onControlNotification(event, arrival);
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

    private void request(int index) {
        Attempt attempt = attempts.get(index);
        Optional<Instant> start = Optional.ofNullable(startTimes.peek());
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
                                        latest -> refused(index, latest),
                                        () -> accepted(attempt.dialect(), reply.get()));
                    }
                });
    }

    private void accepted(SubscriptionDialect dialect, Element reply) {

        // The log starts only at the revised time (RFC 8639 section 2.4.2.1), so it may have aged until just before.
        Optional<Instant> revised =
                Xml.text(reply, "replay-start-time-revision").flatMap(Rfc3339::parse);
        if (revised.isPresent() && replayLog.aged() == null && replayLog.created() == null) {
            replayLog = new ReplayLogInfo(false, null, revised.get().minusNanos(1), replayLog.partsWithoutReplay());
        }
        begin();
        controlNotifications.accepted(reply).ifPresentOrElse(this::fail, () -> output().subscribed(dialect));
    }

    private void refused(int index, DeviceRefusal latest) {
        DeviceRefusal mostUseful =
                refusal == null || (refusal.isUnknownOperation() && !latest.isUnknownOperation()) ? latest : refusal;
        refusal = mostUseful;
        refusedForTime |= latest.isAboutTime();
        String subject = "stream " + Texts.quote(source.name());
        if (latest.isTransient()) {
            end(latest.ending(subject));
        } else if (index + 1 < attempts.size()) {
            request(index + 1);
        } else if (startTimes.isEmpty()) {
            end(new DeviceRefusal(mostUseful.tag(), mostUseful.text() + streamListHint).ending(subject));
        } else {
            startTimes.remove();
            if (!refusedForTime) {
                startTimes.clear();
            }
            whyNoReplay = "the device refused replay: " + mostUseful.text();
            refusedForTime = false;
            refusal = null;
            request(0);
        }
    }

    /** A notification may overtake the reply, and is then the first sign that the subscription stands. */
    private void begin() {
        if (begun || sent == null) {
            return;
        }
        begun = true;
        replaying = !startTimes.isEmpty();
        if (replaying) {
            tracker.replaying(startTimes.element(), sent, replayLog);
        } else {
            tracker.live(sent, replayLog, whyNoReplay);
        }
    }

    private void onControlNotification(NetconfMessage.Notification control, Arrival arrival) {
        if (ControlNotifications.endsReplay(control)) {
            begin();
            replaying = false;
            tracker.marker(arrival);
        } else {
            // A device that logs its state changes replays the one that ended the last subscription.
            controlNotifications
                    .whyStopped(control)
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
