package io.tocsin.southbound.simulation;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.Hello;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A device with a clock and a bounded replay log, which answers requests by putting messages on a wire. */
final class ModelDevice {
    private static final Pattern MESSAGE_ID = Pattern.compile("message-id=\"(\\d+)\"");
    private static final Pattern START = Pattern.compile("<(?:startTime|replay-start-time)>([^<]+)<");

    private record Logged(Instant time, String xml) {}

    /** Every event that it ever had, in order. */
    final List<String> history = new ArrayList<>();

    /** What it has sent and the collector has not yet received. */
    final Deque<String> wire = new ArrayDeque<>();

    private final Habits habits;
    private final InstantSource world;
    private final Deque<Logged> log = new ArrayDeque<>();
    private Duration offset;
    private Instant created;
    private Instant aged;
    private boolean subscribed;
    private int historyAtSubscription;

    ModelDevice(Habits habits, InstantSource world) {
        this.habits = habits;
        this.world = world;
        this.offset = habits.clockOffset();
        this.created = stamp().minusSeconds(3_600);
    }

    /** Equal names in one tick of the clock make identical events. */
    void emit(String name) {
        String xml = notification("<e xmlns='urn:model' n='" + name + "'>" + " ".repeat(habits.padding()) + "</e>");
        history.add(xml);
        log.add(new Logged(stamp(), xml));
        if (log.size() > habits.capacity()) {
            aged = log.remove().time();
        }
        if (subscribed) {
            wire.add(xml);
        }
    }

    void stepClock(Duration step) {
        offset = offset.plus(step);
    }

    void loseLog() {
        log.clear();
        created = stamp();
        aged = null;
    }

    void connect() {
        wire.add("<hello xmlns='" + Namespaces.BASE + "'><capabilities><capability>" + Hello.BASE_1_0
                + "</capability><capability>"
                + (habits.rfc8639() ? Namespaces.SUBSCRIBED_NOTIFICATIONS : Hello.NOTIFICATION)
                + "</capability></capabilities></hello>");
    }

    void disconnect() {
        subscribed = false;
        wire.clear();
    }

    /** How many events it had had when the latest subscription began. */
    int historyAtSubscription() {
        return historyAtSubscription;
    }

    void receive(String request) {
        Matcher id = MESSAGE_ID.matcher(request);
        if (!id.find()) {
            return;
        }
        Consumer<String> reply = body -> wire.add(
                "<rpc-reply xmlns='" + Namespaces.BASE + "' message-id='" + id.group(1) + "'>" + body + "</rpc-reply>");
        if (request.contains("<get>")) {
            reply.accept("<data>" + streams() + "</data>");
        } else if (request.contains(habits.rfc8639() ? "<establish-subscription" : Namespaces.NOTIFICATION)) {
            Matcher start = START.matcher(request);
            subscribe(start.find() ? Instant.parse(start.group(1)) : null, reply);
        } else {
            reply.accept(error("operation-not-supported"));
        }
    }

    private void subscribe(Instant start, Consumer<String> reply) {
        if (start != null && (habits.capacity() == 0 || start.isAfter(stamp()))) {
            reply.accept(error(habits.capacity() == 0 ? "operation-failed" : "bad-element"));
            return;
        }
        reply.accept(habits.rfc8639() ? "<id>7</id>" : "<ok/>");
        subscribed = true;
        historyAtSubscription = history.size();
        if (start != null) {
            markIf(habits.marker() == Habits.Marker.EARLY_AND_AGAIN);
            log.stream()
                    .filter(event -> habits.rfc8639()
                            ? event.time().isAfter(start)
                            : !event.time().isBefore(start))
                    .forEach(event -> wire.add(event.xml()));
            markIf(habits.marker() != Habits.Marker.NEVER);
        }
    }

    private void markIf(boolean due) {
        if (due) {
            wire.add(notification(
                    habits.rfc8639()
                            ? "<replay-completed xmlns='" + Namespaces.SUBSCRIBED_NOTIFICATIONS + "'/>"
                            : "<replayComplete/>"));
        }
    }

    private String streams() {
        if (habits.discovery() == Habits.Discovery.NOTHING) {
            return "";
        }
        String facts = leaf(habits.rfc8639() ? "replay-log-creation-time" : "replayLogCreationTime", created);
        if (aged != null && habits.discovery() == Habits.Discovery.BOTH_TIMES) {
            facts += leaf(habits.rfc8639() ? "replay-log-aged-time" : "replayLogAgedTime", aged);
        }
        return "<stream><name>NETCONF</name>" + (habits.capacity() > 0 ? facts : "") + "</stream>";
    }

    private Instant stamp() {
        Instant now = world.instant().plus(offset);
        return habits.wholeSeconds() ? now.truncatedTo(ChronoUnit.SECONDS) : now;
    }

    private String notification(String content) {
        return "<notification xmlns='" + Namespaces.NOTIFICATION + "'>" + leaf("eventTime", stamp()) + content
                + "</notification>";
    }

    private static String leaf(String name, Instant time) {
        return "<" + name + ">" + time + "</" + name + ">";
    }

    private static String error(String tag) {
        return "<rpc-error><error-tag>" + tag + "</error-tag></rpc-error>";
    }
}
