package io.tocsin.soak;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.harness.Ports;
import io.tocsin.simulator.AlarmGenerator;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * Runs the distribution with its default settings against devices with random habits, injects faults under load, and
 * then reads every event back over NETCONF to audit it.
 */
public final class Soak {
    private static final int TICK_MILLIS = 20;

    /** How long the load goes on after the last fault. Tocsin takes up to 10 seconds to decide that there is a gap. */
    private static final Duration SETTLING_TIME = Duration.ofSeconds(15);

    /** How long the audit of one device may read before it gives up on the device's last event. */
    private static final Duration AUDIT_TIMEOUT = Duration.ofMinutes(2);

    private final SoakOptions options;
    private final Karaf karaf;
    private final ScheduledExecutorService deviceThread;
    private final Random random;
    private final List<SoakDevice> devices = new ArrayList<>();
    private final long startNanos = System.nanoTime();
    private long alarmsPerDevice;

    private Soak(SoakOptions options, Karaf karaf, ScheduledExecutorService deviceThread) {
        this.options = options;
        this.karaf = karaf;
        this.deviceThread = deviceThread;
        random = new Random(options.seed());
    }

    /** Exits with 0 if the audit passed, with 1 if it failed, and with 2 if an option is wrong. */
    public static void main(String[] arguments) throws IOException, InterruptedException, ExecutionException {
        SoakOptions options;
        try {
            options = SoakOptions.parse(arguments);
        } catch (IllegalArgumentException e) {
            System.err.println(e.getMessage());
            System.exit(2);
            return;
        }
        ScheduledExecutorService deviceThread = Executors.newSingleThreadScheduledExecutor();
        boolean passed;
        try (Simulator simulator = new Simulator();
                Karaf karaf = Karaf.unpack()) {
            passed = new Soak(options, karaf, deviceThread).run(simulator);
        } finally {
            deviceThread.shutdownNow();
        }
        System.exit(passed ? 0 : 1);
    }

    private boolean run(Simulator simulator) throws IOException, InterruptedException, ExecutionException {
        List<Set<DeviceHabit>> habits = DeviceHabit.draw(options.devices(), random);
        long lossless =
                habits.stream().filter(drawn -> !DeviceHabit.mayCauseGap(drawn)).count();
        System.out.printf(
                "soak: %d devices, of which %d must never cause a gap; %d alarms a second each; seed %d%n",
                options.devices(), lossless, options.rate(), options.seed());
        startDevicesAndKaraf(simulator, habits);

        long loadStart = System.nanoTime();
        Future<?> load = deviceThread.scheduleWithFixedDelay(
                () -> emitDueAlarms(loadStart), 0, TICK_MILLIS, TimeUnit.MILLISECONDS);
        // Before its first event, a device without a marker or discovery has no way to show that a replay is whole.
        devices.forEach(this::awaitFirstStoredAlarm);
        FaultInjector faults = new FaultInjector(karaf, devices, deviceThread, random);
        injectFaults(faults);
        deviceThread
                .schedule(() -> stopLoad(load), SETTLING_TIME.toMillis(), TimeUnit.MILLISECONDS)
                .get();

        SoakReport report = new SoakReport();
        devices.forEach(device -> audit(device, report));
        System.out.printf("%s in %s%n", faults.summary(), elapsed());
        report.lines().forEach(System.out::println);
        return report.passed();
    }

    private void startDevicesAndKaraf(Simulator simulator, List<Set<DeviceHabit>> habits) throws IOException {
        int callHomePort = Ports.free();
        karaf.configure("io.tocsin.callhome", Map.of("host", Karaf.HOST, "port", callHomePort));
        for (Set<DeviceHabit> drawn : habits) {
            SoakDevice device = new SoakDevice(simulator, "soak-" + devices.size(), drawn, random);
            devices.add(device);
            karaf.configure("io.tocsin.device-" + device.name(), device.configuration());
            if (device.has(DeviceHabit.CALLS_HOME)) {
                device.device().callHome(callHomePort);
            }
        }
        // Each process lives for only seconds, so the optimising compiler would cost more than it saves.
        karaf.jvmOptions("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m")
                .start();
        devices.forEach(device -> karaf.awaitDevice(device.name(), "subscribed"));
    }

    private void awaitFirstStoredAlarm(SoakDevice device) {
        try (NetconfClient client = replayStreamOf(device)) {
            String event;
            do {
                event = client.notification();
            } while (AlarmGenerator.sequenceOf(event) < 0);
        }
    }

    private NetconfClient replayStreamOf(SoakDevice device) {
        return karaf.netconf(Karaf.ADMIN)
                .subscribe("<stream>device/" + device.name() + "</stream><startTime>1970-01-01T00:00:00Z</startTime>");
    }

    private void emitDueAlarms(long loadStart) {
        long due = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - loadStart) * options.rate() / 1000;
        devices.forEach(device -> device.emitAlarms(due - alarmsPerDevice));
        alarmsPerDevice = due;
    }

    private void stopLoad(Future<?> load) {
        load.cancel(false);
        devices.forEach(device -> device.device().emit(SoakDevice.LAST_EVENT));
    }

    private void injectFaults(FaultInjector faults) {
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

    private void audit(SoakDevice device, SoakReport report) {
        EventAudit audit = new EventAudit(device.record());
        boolean complete;
        try (NetconfClient client = replayStreamOf(device)) {
            complete = readUpToLastEvent(client, audit);
        }
        report.add(device.toString(), device.habits(), audit, complete);
    }

    /** Returns false if the last event did not come in time. */
    private boolean readUpToLastEvent(NetconfClient client, EventAudit audit) {
        Future<?> timeout = deviceThread.schedule(client::close, AUDIT_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        try {
            for (String event = client.notification();
                    !event.contains(SoakDevice.LAST_EVENT);
                    event = client.notification()) {
                audit.add(event);
            }
            return true;
        } catch (IllegalStateException e) {
            if (client.isOpen()) {
                throw e;
            }
            return false;
        } finally {
            timeout.cancel(false);
        }
    }

    private String elapsed() {
        Duration time = Duration.ofNanos(System.nanoTime() - startNanos);
        return "%d min %d s".formatted(time.toMinutes(), time.toSecondsPart());
    }
}
