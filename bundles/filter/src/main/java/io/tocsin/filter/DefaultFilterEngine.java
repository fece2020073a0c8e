package io.tocsin.filter;

import io.tocsin.api.Filter;
import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.filter.FilterIndex;
import io.tocsin.internal.filter.FilterInput;
import java.util.Map;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Modified;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.metatype.annotations.Designate;

/** The filter engine. New limits apply in place, so that changing them ends no subscription. */
@Component(service = FilterEngine.class, configurationPid = FilteringConfig.PID, immediate = true)
@Designate(ocd = FilteringConfig.class)
public final class DefaultFilterEngine implements FilterEngine {
    private final ConfigProblems problems;
    private volatile FilterLimits limits = FilterLimits.DEFAULT;
    private Registration reported = () -> {};

    /** An engine with the default limits, for use outside OSGi. */
    public DefaultFilterEngine() {
        this(new ConfigProblems(), Map.of());
    }

    @Activate
    public DefaultFilterEngine(@Reference ConfigProblems problems, Map<String, Object> properties) {
        this.problems = problems;
        configure(properties);
    }

    /** A wrong configuration is reported, and leaves the limits as they were. */
    @Modified
    synchronized void configure(Map<String, Object> properties) {
        withdrawProblem();
        try {
            limits = FilterLimits.of(properties);
        } catch (ConfigException e) {
            reported = problems.report(e);
        }
    }

    @Deactivate
    synchronized void withdrawProblem() {
        reported.close();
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
