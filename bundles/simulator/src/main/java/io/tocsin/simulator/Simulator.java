package io.tocsin.simulator;

import io.tocsin.ssh.SshdDefaults;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.ServerBuilder;
import org.apache.sshd.server.SshServer;

/**
 * Runs any number of devices on a few shared threads.
 *
 * <pre>{@code
 * try (Simulator simulator = new Simulator()) {
 *     SimulatedDevice device = simulator.device().start();
 *     // Point a collector at device.configuration(), and wait for device.subscriptions() to be 1.
 *     device.emit("<link-down xmlns='urn:example'/>");
 * }
 * }</pre>
 */
public final class Simulator implements AutoCloseable {
    private static final String THREAD_NAME = "tocsin-simulator";
    private static final int THREADS = 2;
    private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(30);

    /** Holds what SSH sessions share. It is never started, since each device listens for itself. */
    private static final class SharedServer extends SshServer {
        void prepare() {
            SshdDefaults.useThreads(this, THREAD_NAME + "-ssh", THREADS);
            setKeyPairProvider(session -> List.of());
            checkConfig();
        }
    }

    private final ScheduledThreadPoolExecutor workers = new ScheduledThreadPoolExecutor(
            THREADS, SshdDefaults.threads(THREAD_NAME), new ThreadPoolExecutor.DiscardPolicy());
    private final SharedServer server = new SharedServer();
    private final Set<SimulatedDevice> devices = ConcurrentHashMap.newKeySet();

    public Simulator() {
        workers.setRemoveOnCancelPolicy(true);
        ServerBuilder.builder()
                .factory(() -> server)
                .cipherFactories(SshdDefaults.ciphers())
                .channelFactories(List.of(new DeviceNetwork.SessionChannelFactory()))
                .build();
        server.setScheduledExecutorService(workers);
        server.setSubsystemFactories(List.of(new DeviceNetwork.NetconfSubsystemFactory()));
        CoreModuleProperties.TCP_NODELAY.set(server, true);
        server.prepare();
    }

    /** Describes a device, for {@link DeviceBuilder#start} to start. */
    public DeviceBuilder device() {
        return new DeviceBuilder(this);
    }

    SimulatedDevice start(DeviceProfile profile) throws IOException {
        DeviceAgent agent = new DeviceAgent(profile, workers);
        SimulatedDevice device = new SimulatedDevice(agent, new DeviceNetwork(server, agent), devices::remove);
        devices.add(device);
        return device;
    }

    /** Closes every device and ends the threads. */
    @Override
    public void close() {
        List.copyOf(devices).forEach(SimulatedDevice::close);
        try {
            server.close(true).await(SHUTDOWN_TIMEOUT);
            workers.shutdownNow();
            workers.awaitTermination(SHUTDOWN_TIMEOUT.toSeconds(), TimeUnit.SECONDS);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
