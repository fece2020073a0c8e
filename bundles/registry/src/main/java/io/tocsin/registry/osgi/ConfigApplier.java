package io.tocsin.registry.osgi;

import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.Settings;
import java.lang.annotation.Annotation;
import java.util.Map;
import org.osgi.service.component.ComponentConstants;

/** Applies one configuration file, again at each change, and keeps its mistake listed for as long as it has one. */
final class ConfigApplier {
    /** Puts settings into effect. */
    interface Effect {
        void apply(Settings settings) throws ConfigException;
    }

    private final Class<? extends Annotation> keys;
    private final ConfigProblems problems;
    private final Effect effect;
    private final Runnable withdraw;
    private Registration listed = () -> {};

    /** {@code withdraw} undoes the effect. It also runs when a change is wrong, so that no stale rule lives on. */
    ConfigApplier(Class<? extends Annotation> keys, ConfigProblems problems, Effect effect, Runnable withdraw) {
        this.keys = keys;
        this.problems = problems;
        this.effect = effect;
        this.withdraw = withdraw;
    }

    /**
     * Whether a component is deactivated because all of the registry is going. Its effect is then left alone, so that
     * subscribers hear that Tocsin stops, and not that their stream or their access was taken away.
     */
    static boolean isShutdown(int reason) {
        return reason == ComponentConstants.DEACTIVATION_REASON_REFERENCE
                || reason == ComponentConstants.DEACTIVATION_REASON_BUNDLE_STOPPED
                || reason == ComponentConstants.DEACTIVATION_REASON_DISPOSED;
    }

    void apply(Map<String, ?> properties) {
        listed.close();
        try {
            Settings settings = Settings.of(keys, properties);
            try {
                effect.apply(settings);
            } catch (RefusedException e) {
                throw e.reason() == RefusedException.Reason.INVALID_FILTER
                        ? settings.filterProblem(e)
                        : settings.file().problem(String.valueOf(e.getMessage()));
            }
        } catch (ConfigException e) {
            withdraw.run();
            listed = problems.report(e);
        }
    }

    void deactivate(int reason) {
        listed.close();
        if (!isShutdown(reason)) {
            withdraw.run();
        }
    }
}
