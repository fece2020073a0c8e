package io.tocsin.simulator.demo;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.internal.log.StateStore;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.simulator.AlarmGenerator;
import io.tocsin.simulator.DeviceBuilder;
import io.tocsin.simulator.DeviceDialect;
import io.tocsin.simulator.LoginMethod;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import io.tocsin.ssh.SshdDefaults;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Starts four unlike devices, configures them into Tocsin as an operator would, and takes both back when it stops. */
@Component(immediate = true, configurationPolicy = ConfigurationPolicy.IGNORE)
public final class DemoComponent {
    private static final int REPLAY_LOG_SIZE = 10_000;

    private final ConfigFiles.Source source;
    private final StateStore store;
    private final Simulator simulator;
    private final ScheduledExecutorService ticker =
            Executors.newSingleThreadScheduledExecutor(SshdDefaults.threads("tocsin-simulator-demo"));
    private final List<ConfigDefinition> definitions = new ArrayList<>();

    @Activate
    public DemoComponent(@Reference ConfigFiles files, @Reference StateStore store) throws Exception {
        this.store = store;
        simulator = SshdDefaults.withClassLoader(Simulator::new);
        source = files.openSource();
        try {
            startNetwork();
            source.set(definitions);
        } catch (IOException | GeneralSecurityException | RuntimeException e) {
            stop();
            throw e;
        }
    }

    private void startNetwork() throws IOException, GeneralSecurityException {
        start("demo-core", simulator.device());
        start("demo-edge", simulator.device().speaks(DeviceDialect.RFC_8639));
        start(
                "demo-branch",
                simulator
                        .device()
                        .speaks(DeviceDialect.RFC_5277, DeviceDialect.IOS_XE)
                        .login(LoginMethod.KEYBOARD_INTERACTIVE));
        start("demo-optical", simulator.device().speaks(DeviceDialect.RFC_5277).framing(Framing.END_OF_MESSAGE));
        for (String device : List.of("demo-core", "demo-branch")) {
            configure(
                    "io.tocsin.push",
                    device + "-interfaces",
                    Map.of(
                            "device", device,
                            "xpath", "/if:interfaces",
                            "namespace.if", "urn:ietf:params:xml:ns:yang:ietf-interfaces",
                            "period", "10s"));
        }
        configure(
                "io.tocsin.push",
                "demo-edge-environment",
                Map.of("device", "demo-edge", "xpath", "/sim:environment", "namespace.sim", AlarmGenerator.NAMESPACE));
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void start(String name, DeviceBuilder description) throws IOException, GeneralSecurityException {
        SimulatedDevice device = description
                .hostKey(DemoHostKeys.of(name, store))
                .replayLog(REPLAY_LOG_SIZE)
                .servesModules()
                .start();
        ticker.scheduleWithFixedDelay(
                new DemoActivity(device, new Random())::tick, 0, DemoActivity.TICK.toMillis(), TimeUnit.MILLISECONDS);
        configure("io.tocsin.device", name, device.configuration());
    }

    private void configure(String kind, String name, Map<String, String> keys) {
        definitions.add(ConfigDefinition.of(new ConfigFile(kind, name, "the demo's " + name), keys));
    }

    @Deactivate
    void stop() {
        ticker.shutdownNow();
        source.close();
        simulator.close();
    }
}
