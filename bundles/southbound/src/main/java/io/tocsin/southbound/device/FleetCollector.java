package io.tocsin.southbound.device;

import io.tocsin.api.Registration;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.request.DeviceRequests;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.southbound.netconf.DeviceWorkarounds;
import io.tocsin.southbound.run.CollectorThreads;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.settings.PushSettings;
import io.tocsin.southbound.ssh.CallHomeListener;
import io.tocsin.southbound.ssh.ConnectionFailure;
import io.tocsin.southbound.ssh.DeviceHostKey;
import io.tocsin.southbound.ssh.SshClientRuntime;
import io.tocsin.southbound.ssh.SshConnection;
import io.tocsin.ssh.SshdDefaults;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Collects events from any number of devices into a log. It does not depend on OSGi, and is thread-safe. */
public final class FleetCollector implements AutoCloseable {
    private final CollectorContext context;
    private final Map<String, CollectedDevice> devices = new ConcurrentHashMap<>();
    private final Map<String, List<PushSettings>> pushes = new ConcurrentHashMap<>();
    private final AtomicInteger listeners = new AtomicInteger();

    /** Lets unfinished messages take a quarter of the heap. */
    public FleetCollector(EventLog log, FilterEngine filters, Clock clock) throws Exception {
        this(log, filters, clock, Runtime.getRuntime().maxMemory() / 4);
    }

    /** Limits the memory for the unfinished messages of all devices to the given number of bytes. */
    public FleetCollector(EventLog log, FilterEngine filters, Clock clock, long messageBudgetBytes) throws Exception {
        CollectorThreads threads = new CollectorThreads();
        try {
            SshClientRuntime sshRuntime = SshdDefaults.withClassLoader(() -> new SshClientRuntime(threads));
            context = new CollectorContext(
                    log,
                    filters,
                    threads,
                    sshRuntime,
                    clock,
                    new AtomicLong(),
                    new MessageMemoryBudget(messageBudgetBytes),
                    new LoginThrottle(),
                    new DeviceRequestRouter());
        } catch (Exception e) {
            threads.close();
            throw e;
        }
    }

    public DeviceRequests requests() {
        return context.requests();
    }

    public CollectedDevice add(DeviceSettings settings) {
        CollectedDevice device = new CollectedDevice(this, context, settings);
        devices.put(settings.name(), device);
        // A push subscription that was added between the log's grant and the line above would be missed.
        device.pushesChanged();
        return device;
    }

    /** Adds a push subscription, which runs whenever the device that it names is configured. */
    public Registration add(PushSettings push) {
        pushes.merge(
                push.device(),
                List.of(push),
                (others, added) ->
                        Stream.concat(others.stream(), added.stream()).toList());
        pushesChanged(push.device());
        return () -> {
            pushes.computeIfPresent(push.device(), (device, all) -> {
                List<PushSettings> rest =
                        all.stream().filter(other -> !other.equals(push)).toList();
                return rest.isEmpty() ? null : rest;
            });
            pushesChanged(push.device());
        };
    }

    /** Tests a device that is not being collected, as {@link CollectedDevice#test} does. */
    public void test(DeviceSettings settings, DeviceStatus status, Consumer<DeviceTestStep> steps)
            throws InterruptedException {
        new ConnectivityCheck(context, settings, new DeviceWorkarounds(settings.wire()), () -> {})
                .run(status, isListening(), steps);
    }

    /**
     * Listens for calls home.
     *
     * @param timeout how long a caller has to show its host key
     */
    public Registration listen(InetSocketAddress address, Duration timeout) throws IOException {
        CallHomeListener listener = new CallHomeListener(
                context.sshRuntime(), context.threads(), address, timeout, new CallHomeDirectory());
        listeners.incrementAndGet();
        return () -> {
            listeners.decrementAndGet();
            listener.close();
        };
    }

    @Override
    public void close() {
        List.copyOf(devices.values()).forEach(CollectedDevice::close);
        context.threads().close();
        context.sshRuntime().close();
    }

    List<PushSettings> pushesOf(String device) {
        return pushes.getOrDefault(device, List.of());
    }

    /** Returns whether anything listens for calls home. */
    public boolean isListening() {
        return listeners.get() > 0;
    }

    void forget(CollectedDevice device) {
        devices.remove(device.settings().name(), device);
    }

    private void pushesChanged(String name) {
        Optional.ofNullable(devices.get(name)).ifPresent(CollectedDevice::pushesChanged);
    }

    private final class CallHomeDirectory implements CallHomeListener.Directory {
        @Override
        public boolean hasLegacyCallers() {
            return !callers(settings -> settings.endpoint().legacyAlgorithms()).isEmpty();
        }

        @Override
        public void admit(SshConnection connection, DeviceHostKey key) throws ConnectionFailure {
            Optional<String> fingerprint = Optional.of(key.fingerprint());
            List<CollectedDevice> known =
                    callers(settings -> settings.endpoint().hostKey().equals(fingerprint));
            if (known.size() != 1) {
                String names =
                        known.stream().map(each -> each.settings().name()).collect(Collectors.joining(", "));
                String who = known.isEmpty() ? "no device with callhome = true has" : "devices " + names + " all have";
                throw new ConnectionFailure(who + " host.key = " + key.fingerprint(), "");
            }
            known.get(0).admit(connection, key);
        }

        private List<CollectedDevice> callers(Predicate<DeviceSettings> wanted) {
            return devices.values().stream()
                    .filter(device -> device.settings().endpoint().callsHome() && wanted.test(device.settings()))
                    .toList();
        }
    }
}
