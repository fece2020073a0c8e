package io.tocsin.filter;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.Settings;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.filter.FilterIndex;
import io.tocsin.internal.filter.FilterInput;
import io.tocsin.internal.filter.UndeclaredPrefixException;
import io.tocsin.internal.schema.ModuleNamespaces;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** The filter engine. New limits apply in place, so that changing them ends no subscription. */
@Component(service = FilterEngine.class, configurationPolicy = ConfigurationPolicy.IGNORE, immediate = true)
public final class DefaultFilterEngine implements FilterEngine {
    private static final Pattern PREFIX = Pattern.compile("(?<![\\w.])[A-Za-z_][\\w.-]*+(?=:(?!:))");

    private final Registration watch;
    private final Runnable onNewModules;
    private final Map<ModuleNamespaces, Registration> modules = new ConcurrentHashMap<>();
    private volatile FilterLimits limits = FilterLimits.DEFAULT;

    /** Makes an engine with the default limits, for use outside OSGi. */
    public DefaultFilterEngine() {
        watch = () -> {};
        onNewModules = () -> {};
    }

    /** Makes an engine that follows {@code io.tocsin.filtering.cfg}. A wrong file leaves the limits as they were. */
    @Activate
    public DefaultFilterEngine(@Reference ConfigFiles files) {
        watch = files.watch(FilterLimits.KIND, this::configure);
        onNewModules = files::retryUnknownPrefixes;
    }

    void configure(Settings settings) throws ConfigException {
        limits = FilterLimits.of(settings);
    }

    /** Lets the names of these modules serve as prefixes. */
    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    public void addModules(ModuleNamespaces source) {
        modules.put(source, source.onNewModules(onNewModules));
        onNewModules.run();
    }

    public void removeModules(ModuleNamespaces source) {
        Optional.ofNullable(modules.remove(source)).ifPresent(Registration::close);
    }

    @Deactivate
    void deactivate() {
        watch.close();
    }

    @Override
    public CompiledFilter compile(Filter filter) {
        try {
            return new BoundedFilter(filter, () -> limits);
        } catch (RefusedException e) {
            if (filter instanceof Filter.XPath xpath && UndeclaredPrefixException.isCauseOf(e)) {
                return new BoundedFilter(withModuleNames(xpath), () -> limits);
            }
            throw e;
        }
    }

    /** Declares each prefix that is the name of a module, so that the filter also means the same to a device. */
    private Filter withModuleNames(Filter.XPath xpath) {
        Map<String, String> namespaces = new HashMap<>(xpath.namespaces());
        PREFIX.matcher(xpath.expression())
                .results()
                .map(MatchResult::group)
                .forEach(prefix -> modules.keySet()
                        .forEach(source ->
                                source.namespaceOf(prefix).ifPresent(found -> namespaces.putIfAbsent(prefix, found))));
        return Filter.xpath(xpath.expression(), namespaces);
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
