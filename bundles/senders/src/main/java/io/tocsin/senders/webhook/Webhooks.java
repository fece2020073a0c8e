package io.tocsin.senders.webhook;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.Settings;
import io.tocsin.output.OutputSpec;
import io.tocsin.output.Outputs;
import io.tocsin.senders.http.HttpTarget;
import io.tocsin.senders.http.JsonPoster;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Runs a webhook for each file {@code io.tocsin.webhook-NAME.cfg}. */
@Component(
        service = {},
        configurationPolicy = ConfigurationPolicy.IGNORE)
public final class Webhooks {
    static final String PID = "io.tocsin.webhook";
    static final ConfigKind KIND = ConfigKind.named(PID, WebhookConfig.class, HttpTarget.HEADERS);

    private static final int MAX_BATCH = 10_000;

    private final Registration webhooks;

    @Activate
    public Webhooks(@Reference Outputs outputs) {
        webhooks = outputs.run(KIND, Webhooks::read);
    }

    @Deactivate
    void deactivate() {
        webhooks.close();
    }

    static OutputSpec read(Settings settings) throws ConfigException {
        HttpTarget target = new HttpTarget(settings);
        int batch = settings.integer("batch", 1, MAX_BATCH);
        Optional<BodyTemplate> template = settings.optional("template").isPresent()
                ? Optional.of(settings.parsed("template", BodyTemplate::new))
                : Optional.empty();
        return new OutputSpec(
                        settings,
                        () -> new WebhookSender(
                                settings.file().name(),
                                new JsonPoster(target, "", Clock.systemUTC()),
                                template,
                                batch > 1))
                .readBackfill()
                .batchSize(batch)
                .maxRetryDelay(settings.duration("retry.max", Duration.ofMillis(100)));
    }
}
