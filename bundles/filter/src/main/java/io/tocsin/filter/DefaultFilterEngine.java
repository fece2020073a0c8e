package io.tocsin.filter;

import io.tocsin.api.Filter;
import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.filter.FilterIndex;
import io.tocsin.internal.filter.FilterInput;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** The filter engine. New limits apply in place, so that changing them ends no subscription. */
@Component(service = FilterEngine.class, configurationPolicy = ConfigurationPolicy.IGNORE, immediate = true)
public final class DefaultFilterEngine implements FilterEngine {
    private final Registration watch;
    private volatile FilterLimits limits = FilterLimits.DEFAULT;

    /** Makes an engine with the default limits, for use outside OSGi. */
    public DefaultFilterEngine() {
        watch = () -> {};
    }

    /** Makes an engine that follows {@code io.tocsin.filtering.cfg}. A wrong file leaves the limits as they were. */
    @Activate
    public DefaultFilterEngine(@Reference ConfigFiles files) {
        watch = files.watch(FilterLimits.KIND, this::configure);
    }

    void configure(Settings settings) throws ConfigException {
        limits = FilterLimits.of(settings);
    }

    @Deactivate
    void deactivate() {
        watch.close();
    }

    @Override
    public CompiledFilter compile(Filter filter) {
        return new BoundedFilter(filter, () -> limits);
    }

    @Override
    public FilterInput candidate(byte[] notification) {
        return new ParsedEvent(notification, limits);
    }

    @Override
    public <T> FilterIndex<T> newIndex() {
        return new DefaultFilterIndex<>();
    }
}
