package io.tocsin.southbound.simulation;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.Hello;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A device with a clock and a bounded replay log, which answers requests by putting messages on a wire. */
final class ModelDevice {
    private static final Pattern MESSAGE_ID = Pattern.compile("message-id=\"(\\d+)\"");
    private static final Pattern START = Pattern.compile("<(?:startTime|replay-start-time)>([^<]+)<");
    private static final int MODULES = 3;

    /**
     * One event in the device's own record.
     *
     * @param name equal for events that are identical on the wire
     * @param happened by the true time
     * @param stamp by the device's clock
     */
    record Emitted(String name, int module, Instant happened, Instant stamp) {}

    /** Every event that it ever had, in order. */
    final List<Emitted> record = new ArrayList<>();

    /** What it has sent and the collector has not yet received. */
    final Deque<String> wire = new ArrayDeque<>();

    private final Habits habits;
    private final InstantSource world;
    private final Random random;
    private final Deque<Emitted> log = new ArrayDeque<>();
    private Duration offset;
    private Instant created;
    private Instant aged;
    private boolean subscribed;
    private int sequenceNumber;
    private int recordAtSubscription;

    ModelDevice(Habits habits, InstantSource world, Random random) {
        this.habits = habits;
        this.world = world;
        this.random = random;
        this.offset = habits.clockOffset();
        this.created = stamp().minusSeconds(3_600);
    }

    /** Equal contents in one tick of the clock make identical events. */
    void emit(String content) {
        String name = habits.times() == Habits.Times.UNREADABLE ? content : content + "@" + stamp();
        Emitted event = new Emitted(name, Math.floorMod(content.hashCode() * 7 / 3, MODULES), world.instant(), stamp());
        record.add(event);
        if (!habits.moduleWithoutReplay() || event.module() != 0) {
            log.add(event);
        }
        if (log.size() > habits.capacity()) {
            aged = log.remove().stamp();
        }
        if (subscribed) {
            send(event);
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

    /** Returns how many events it had had when the latest subscription began. */
    int recordAtSubscription() {
        return recordAtSubscription;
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
        if (start != null && habits.capacity() == 0) {
            reply.accept(error("operation-failed"));
        } else if (start != null && habits.start() == Habits.Start.OBEYED && start.isAfter(stamp())) {
            reply.accept(error("bad-element"));
        } else {
            reply.accept(habits.rfc8639() ? "<id>7</id>" : "<ok/>");
            subscribed = true;
            sequenceNumber = 0;
            recordAtSubscription = record.size();
            if (start != null && habits.start() != Habits.Start.REPLAYS_NOTHING) {
                replay(habits.start() == Habits.Start.REPLAYS_ALL ? Instant.MIN : start);
            }
        }
    }

    private void replay(Instant start) {
        List<Emitted> events = new ArrayList<>(log);
        events.removeIf(event ->
                habits.rfc8639() ? !event.stamp().isAfter(start) : event.stamp().isBefore(start));
        switch (habits.order()) {
            case BY_MODULE -> events.sort(Comparator.comparing(Emitted::module));
            case SHUFFLED -> Collections.shuffle(events, random);
            default -> {}
        }
        markIf(habits.marker() == Habits.Marker.EARLY_AND_AGAIN);
        events.forEach(this::send);
        markIf(habits.marker() != Habits.Marker.NEVER);
    }

    private void send(Emitted event) {
        wire.add(notification(
                event.stamp(),
                "<e xmlns='urn:model' n='" + event.name() + "'>" + " ".repeat(habits.padding()) + "</e>"));
    }

    private void markIf(boolean due) {
        if (due) {
            wire.add(notification(
                    stamp(),
                    habits.rfc8639()
                            ? "<replay-completed xmlns='" + Namespaces.SUBSCRIBED_NOTIFICATIONS + "'/>"
                            : "<replayComplete/>"));
        }
    }

    private String streams() {
        if (habits.discovery() == Habits.Discovery.NOTHING) {
            return "";
        }
        Instant creation = created;
        if (habits.discovery() == Habits.Discovery.EARLIEST_EVENT) {
            creation = log.isEmpty() ? Instant.EPOCH : log.element().stamp();
        }
        String facts = habits.rfc8639() ? "<replay-support/>" : "<replaySupport>true</replaySupport>";
        facts += leaf(habits.rfc8639() ? "replay-log-creation-time" : "replayLogCreationTime", creation);
        if (aged != null && habits.discovery() == Habits.Discovery.BOTH_TIMES) {
            facts += leaf(habits.rfc8639() ? "replay-log-aged-time" : "replayLogAgedTime", aged);
        }
        String noReplay = habits.rfc8639() ? "" : "<replaySupport>false</replaySupport>";
        return stream("NETCONF", habits.capacity() > 0 ? facts : noReplay)
                + (habits.moduleWithoutReplay() ? stream("module-0", noReplay) : "");
    }

    private String stream(String name, String facts) {
        String namespace = habits.rfc8639() ? Namespaces.SUBSCRIBED_NOTIFICATIONS : Namespaces.NETMOD_NOTIFICATION;
        return "<stream xmlns='" + namespace + "'><name>" + name + "</name>" + facts + "</stream>";
    }

    private Instant stamp() {
        Instant now = world.instant().plus(offset);
        return habits.wholeSeconds() ? now.truncatedTo(ChronoUnit.SECONDS) : now;
    }

    private String notification(Instant stamp, String content) {
        String header = habits.numbersEvents() ? "<sequenceNumber>" + sequenceNumber++ + "</sequenceNumber>" : "";
        return "<notification xmlns='" + Namespaces.NOTIFICATION + "'>" + leaf("eventTime", stamp) + header + content
                + "</notification>";
    }

    private String leaf(String name, Instant time) {
        String text = switch (habits.times()) {
            case RFC_3339 -> time.toString();
            case ZONELESS -> time.plus(Duration.ofHours(8)).toString().replace("Z", "");
            case UNREADABLE -> "unknown";
        };
        return "<" + name + ">" + text + "</" + name + ">";
    }

    private static String error(String tag) {
        return "<rpc-error><error-tag>" + tag + "</error-tag></rpc-error>";
    }
}
