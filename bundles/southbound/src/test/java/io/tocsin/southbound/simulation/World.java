package io.tocsin.southbound.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.southbound.CollectorFixture;
import io.tocsin.southbound.netconf.ClientSession;
import io.tocsin.southbound.netconf.SessionEnd;
import io.tocsin.southbound.netconf.StreamSource;
import io.tocsin.southbound.resume.ResumeTracker;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.settings.SubscriptionDialect;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The collector's real sessions and resume tracker, between a model device and a model log, in simulated time. */
final class World implements ClientSession.Output {
    private static final DeviceSettings SETTINGS =
            CollectorFixture.settings("model", Map.of("host", "127.0.0.1", "username", "u", "password", "p"));

    final Habits habits;
    final ModelDevice device;
    final ModelLog log;

    /** Whether a replay was asked for while the checkpoint knew no event. */
    boolean resumedBeforeFirstEvent;

    /** How much later than the truth a gap may begin: a clock that steps forward hides as much of an event's delay. */
    Duration unseenDelay = Duration.ZERO;

    /** Whether the collector has given up a replay for an earlier one. */
    boolean retried;

    private final List<Map.Entry<Instant, String>> steps = new ArrayList<>();
    private Instant now = Instant.parse("2031-05-06T07:08:09.123456Z");
    private StreamSource source;
    private ClientSession session;
    private boolean asksAgain;
    private String lastCheckpoint = "";

    World(Habits habits, Random random) {
        this.habits = habits;
        device = new ModelDevice(habits, () -> now, random);
        log = new ModelLog(() -> now);
        note(habits.toString());
        start();
    }

    void note(String step) {
        steps.add(Map.entry(now, step));
    }

    boolean isConnected() {
        return session != null;
    }

    void connect() {
        if (session == null) {
            note("connect");
            session = source.open(now, this);
            device.connect();
        }
    }

    void cut() {
        if (session != null) {
            session.fail("cut");
            flush();
        }
    }

    /** Loses the process, and whatever the log had not written. */
    void crash() {
        note("crash");
        log.crash();
        session = null;
        device.disconnect();
        start();
    }

    /** Lets up to so many messages through. */
    void deliver(int messages) {
        for (int i = 0; (i < messages || isDiscovering()) && session != null && !device.wire.isEmpty(); i++) {
            pass(Duration.ofNanos(137_000));
            finishLookups();
            if (session != null && !device.wire.isEmpty()) {
                String message = device.wire.remove();
                note("got " + message);
                byte[] framed = (message + "]]>]]>").getBytes(UTF_8);
                session.received(framed, 0, framed.length, now);
                flush();
            }
        }
    }

    void pass(Duration time) {
        if (time.toMillis() > 10) {
            finishLookups();
        }
        Instant end = now.plus(time);
        while (session != null && !session.deadline().isAfter(end)) {
            now = session.deadline().isAfter(now) ? session.deadline() : now;
            session.tick(now);
            flush();
        }
        now = end;
    }

    /** Connects, and lets everything arrive and be written. */
    void settle() {
        connect();
        for (int second = 0; second < 15; second++) {
            do {
                connect();
                deliver(Integer.MAX_VALUE);
                finishLookups();
            } while (!device.wire.isEmpty());
            pass(Duration.ofSeconds(1));
        }
        log.write(Integer.MAX_VALUE);
    }

    @Override
    public void send(ByteBuffer bytes) {
        String request = UTF_8.decode(bytes).toString();
        if (request.contains("-subscription")) {
            note("asked " + request);
            resumedBeforeFirstEvent |= request.contains("ime>") && lastCheckpoint.split(" ")[6].equals("-");
        }
        device.receive(request);
    }

    @Override
    public void subscribed(SubscriptionDialect dialect) {}

    @Override
    public void ended(SessionEnd ending) {
        note(ending.reason());
        session = null;
        device.disconnect();
        asksAgain = ending.kind() == SessionEnd.Kind.DONE;
        retried |= asksAgain;
    }

    /** What happened, for the message of a failure. */
    String story() {
        List<String> lines = steps.stream()
                .map(step -> step.getKey() + " " + step.getValue())
                .toList();
        return Stream.of(
                        lines,
                        List.of("sent, owed from " + log.firstOwed()),
                        device.record,
                        List.of("stored"),
                        log.written)
                .flatMap(List::stream)
                .map(item -> brief(item.toString()))
                .collect(Collectors.joining("\n"));
    }

    /** Limit: discovery cannot tell of what a log loses between its reply and the subscription. */
    private boolean isDiscovering() {
        return !device.wire.isEmpty() && Stream.of("<data>", "<rpc-error>").anyMatch(device.wire.element()::contains);
    }

    private void finishLookups() {
        while (log.isLookingUp()) {
            log.finishLookup();
            flush();
        }
    }

    private void start() {
        source = new StreamSource("NETCONF", SETTINGS, new ResumeTracker(log.checkpoint(), Duration.ZERO, log));
        lastCheckpoint = log.checkpoint().orElse("");
    }

    private void flush() {
        Optional<String> checkpoint = source.checkpoint();
        lastCheckpoint = checkpoint.orElse(lastCheckpoint);
        log.append(checkpoint, device.recordAtSubscription());
        if (asksAgain) {
            asksAgain = false;
            connect();
        }
    }

    private static String brief(String xml) {
        return xml.replaceAll("<e [^>]* n='([^@']+)[^']*'>", " $1 ")
                .replaceAll("<(\\w*[rR]eplay\\w*|replay-\\S*)( [^>]*)?>", " $1 ")
                .replaceAll("(<[^>]*>|]]>|2031-05-| )++", " ");
    }
}
