package io.tocsin.soak;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.harness.Ports;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Runs the distribution with default settings through the faults, then reads every event back over NETCONF. */
public final class Soak {
    private static final int TICK_MILLIS = 20;

    private final SoakOptions options;
    private final Karaf karaf;
    private final ScheduledExecutorService timer;
    private final List<SoakDevice> sources = new ArrayList<>();
    private final long began = System.nanoTime();

    private Soak(SoakOptions options, Karaf karaf, ScheduledExecutorService timer) {
        this.options = options;
        this.karaf = karaf;
        this.timer = timer;
    }

    /** Exits with 0 if every event was stored once and in order, 1 if not, and 2 for a wrong option. */
    public static void main(String[] arguments) throws IOException, InterruptedException, ExecutionException {
        SoakOptions options;
        try {
            options = SoakOptions.parse(arguments);
        } catch (IllegalArgumentException wrong) {
            System.err.println(wrong.getMessage());
            System.exit(2);
            return;
        }
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
        boolean clean;
        try (Simulator simulator = new Simulator();
                Karaf karaf = Karaf.unpack()) {
            clean = new Soak(options, karaf, timer).run(simulator);
        } finally {
            timer.shutdownNow();
        }
        System.exit(clean ? 0 : 1);
    }

    private boolean run(Simulator simulator) throws IOException, InterruptedException, ExecutionException {
        System.out.printf(
                "soak: %d devices, %d alarms a second each, seed %d%n",
                options.devices(), options.rate(), options.seed());
        connect(simulator);
        long start = System.nanoTime();
        Future<?> load = timer.scheduleWithFixedDelay(() -> sendDue(start), 0, TICK_MILLIS, TimeUnit.MILLISECONDS);
        FaultInjector faults = new FaultInjector(karaf, sources, timer, options.seed());
        inflict(faults);
        load.cancel(false);
        timer.submit(() -> sources.forEach(source -> source.device().emit(SoakDevice.LAST)))
                .get();

        EventAudit.Counts total =
                sources.stream().map(this::audit).reduce(EventAudit.Counts.NONE, EventAudit.Counts::plus);
        System.out.printf("%d kill -9 and %d link cuts in %s%n", faults.kills(), faults.cuts(), elapsed());
        System.out.printf("%s: %s%n", total.isClean() ? "PASSED" : "FAILED", total);
        return total.isClean();
    }

    private void connect(Simulator simulator) throws IOException {
        int home = Ports.free();
        karaf.configure("io.tocsin.callhome", Map.of("host", Karaf.HOST, "port", home));
        for (int number = 0; number < options.devices(); number++) {
            SoakDevice source = SoakDevice.start(simulator, number);
            sources.add(source);
            karaf.configure("io.tocsin.device-" + source.name(), source.configuration());
            if (source.callsHome()) {
                source.device().callHome(home);
            }
        }
        // Each process lives for seconds: the optimising compiler would cost more than it saves.
        karaf.jvmOptions("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m")
                .start();
        sources.forEach(source -> karaf.awaitDevice(source.name(), "subscribed"));
    }

    private void sendDue(long start) {
        long due = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) * options.rate() / 1000;
        sources.forEach(source -> source.sendUpTo(due));
    }

    private void inflict(FaultInjector faults) {
        while (faults.kills() < options.kills()) {
            // Every fifth process gets no cuts and no time to catch up, so it dies while the devices replay.
            if (faults.kills() % 5 != 3) {
                faults.cutUpTo((int) ((faults.kills() + 1L) * options.cuts() / options.kills()));
            }
            faults.killAndRestart();
            System.err.printf("%s: %d kills, %d cuts%n", elapsed(), faults.kills(), faults.cuts());
        }
        faults.cutUpTo(options.cuts());
        faults.awaitAllSubscribed();
    }

    private EventAudit.Counts audit(SoakDevice source) {
        EventAudit audit = new EventAudit();
        try (NetconfClient client = karaf.netconf(Karaf.ADMIN)) {
            client.subscribe(
                    "<stream>device/" + source.name() + "</stream><startTime>1970-01-01T00:00:00Z</startTime>");
            for (String event = client.notification();
                    !event.contains(SoakDevice.LAST);
                    event = client.notification()) {
                audit.add(event);
            }
        }
        EventAudit.Counts counts = audit.counts(source.device().alarmsEmitted());
        if (!counts.isClean()) {
            System.out.printf("%s: %s%n", source.name(), counts);
        }
        return counts;
    }

    private String elapsed() {
        Duration time = Duration.ofNanos(System.nanoTime() - began);
        return "%d min %d s".formatted(time.toMinutes(), time.toSecondsPart());
    }
}
