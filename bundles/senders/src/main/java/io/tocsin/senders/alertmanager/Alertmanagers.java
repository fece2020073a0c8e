package io.tocsin.senders.alertmanager;

import io.tocsin.api.Registration;
import io.tocsin.api.alarm.Alarm;
import io.tocsin.api.alarm.Alarms;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.log.StateStore;
import io.tocsin.internal.status.DeviceDirectory;
import io.tocsin.output.BatchSender;
import io.tocsin.output.OutputSpec;
import io.tocsin.output.Outputs;
import io.tocsin.senders.http.HttpTarget;
import io.tocsin.senders.http.JsonPoster;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Sends the alarms to an Alertmanager for each file {@code io.tocsin.alertmanager-NAME.cfg}. */
@Component(
        service = {},
        configurationPolicy = ConfigurationPolicy.IGNORE)
public final class Alertmanagers {
    static final String PID = "io.tocsin.alertmanager";
    static final ConfigKind KIND = ConfigKind.named(PID, AlertmanagerConfig.class, HttpTarget.HEADERS);

    private final Registration alertmanagers;

    @Activate
    public Alertmanagers(
            @Reference Outputs outputs,
            @Reference Alarms alarms,
            @Reference DeviceDirectory devices,
            @Reference EventLog log) {
        alertmanagers = outputs.run(
                KIND, settings -> read(settings, alarms::active, devices::devices, log.state(), Clock.systemUTC()));
    }

    @Deactivate
    void deactivate() {
        alertmanagers.close();
    }

    static OutputSpec read(
            Settings settings,
            Supplier<List<Alarm>> activeAlarms,
            Supplier<Map<String, Map<String, String>>> deviceLabels,
            StateStore state,
            Clock clock)
            throws ConfigException {
        HttpTarget target = new HttpTarget(settings);
        if (settings.list("sources").isEmpty()) {
            throw settings.problem("sources", "needs a value; * stands for all");
        }
        AlertSource source = new AlertSource(activeAlarms, deviceLabels, settings.list("sources"));
        Duration resend = settings.duration("resend", Duration.ofSeconds(1));
        Supplier<BatchSender> senders = () -> new AlertSender(
                new JsonPoster(target, "/api/v2/alerts", clock),
                source,
                new SentAlerts(state, settings.file().name()),
                resend,
                clock);
        return new OutputSpec(settings, Alarms.STREAM, Optional.empty(), senders)
                .batchSize(AlertSender.BATCH_SIZE)
                .maxRetryDelay(settings.duration("retry.max", Duration.ofMillis(100)));
    }
}
