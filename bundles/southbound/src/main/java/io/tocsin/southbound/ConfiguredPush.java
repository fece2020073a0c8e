package io.tocsin.southbound;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.southbound.settings.PushConfig;
import io.tocsin.southbound.settings.PushSettings;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.Designate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One {@code io.tocsin.push-NAME.cfg}. */
@Component(configurationPid = "io.tocsin.push", configurationPolicy = ConfigurationPolicy.REQUIRE)
@Designate(ocd = PushConfig.class, factory = true)
public final class ConfiguredPush {
    private static final Logger LOG = LoggerFactory.getLogger(ConfiguredPush.class);

    /** Files are read in no order, so a device that is missing now may only be late. */
    private static final Duration BETWEEN_CHECKS = Duration.ofSeconds(3);

    private final CollectorService service;
    private final ConfigProblems problems;
    private final ConfigFile file;
    private final SerialExecutor strand;
    private final ResettableTimer check;
    private Registration running;
    private String device = "";
    private @Nullable Registration deviceMissing;

    @Activate
    public ConfiguredPush(
            @Reference CollectorService service, @Reference ConfigProblems problems, Map<String, Object> properties) {
        this.service = service;
        this.problems = problems;
        this.file = ConfigFile.of(properties);
        this.strand = service.collector()
                .newSerialExecutor(cause -> LOG.error("Cannot check the device of a push subscription", cause));
        this.check = strand.timer(this::checkDevice);
        try {
            PushSettings push = PushSettings.read(properties, service.filters());
            device = push.device();
            running = service.collector().add(push);
            strand.execute(() -> check.set(BETWEEN_CHECKS));
        } catch (ConfigException e) {
            running = problems.report(e);
        }
    }

    @Deactivate
    public void close() {
        running.close();
        strand.execute(() -> {
            check.cancel();
            withdrawProblem();
        });
    }

    private void checkDevice() {
        check.set(BETWEEN_CHECKS);
        if (service.configuredDevices().contains(device)) {
            withdrawProblem();
        } else if (deviceMissing == null) {
            deviceMissing = problems.report(file.problem("device: there is no device " + Texts.quote(device)));
        }
    }

    private void withdrawProblem() {
        if (deviceMissing != null) {
            deviceMissing.close();
            deviceMissing = null;
        }
    }
}
