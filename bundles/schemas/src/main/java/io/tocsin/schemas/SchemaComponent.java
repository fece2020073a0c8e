package io.tocsin.schemas;

import io.tocsin.api.Registration;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigHandler;
import io.tocsin.config.Settings;
import io.tocsin.internal.log.EventLog;
import io.tocsin.internal.request.DeviceRequests;
import io.tocsin.internal.schema.ModuleNamespaces;
import io.tocsin.internal.schema.ServedModules;
import io.tocsin.internal.status.MetricSource;
import io.tocsin.internal.status.ProblemSource;
import io.tocsin.json.EventContent;
import io.tocsin.query.listing.Listing;
import io.tocsin.schemas.compile.SchemaLibrary;
import java.net.URL;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/** Runs the {@link SchemaService} while there is a log, and registers what it offers. It needs no running collector. */
@Component(immediate = true, configurationPolicy = ConfigurationPolicy.IGNORE)
public final class SchemaComponent {
    private static final String MODULE_FOLDER = "META-INF/yang/";

    private final Deque<Registration> registrations = new ArrayDeque<>();
    private final Map<DeviceRequests, Registration> collectors = new ConcurrentHashMap<>();
    private final SchemaService service;

    @Activate
    public SchemaComponent(BundleContext context, @Reference EventLog log, @Reference ConfigFiles files) {
        Path etc = Path.of(Objects.requireNonNullElse(context.getProperty("karaf.etc"), "etc"))
                .toAbsolutePath();
        // The first settings come before watch returns, so the service starts with the right folder.
        SettingsHandler handler = new SettingsHandler(etc);
        registrations.push(files.watch(SchemaSettings.KIND, handler));
        service = new SchemaService(log, () -> modulesOfBundles(context), handler.current, Clock.systemUTC());
        handler.forwardTo(service);
        registrations.push(service::close);

        SchemaLibrary library = service.library();
        SchemaStatus status = new SchemaStatus(service);
        registrations.push(EventContent.use(library));
        register(context, ModuleNamespaces.class, library);
        register(context, ServedModules.class, library);
        register(context, Listing.class, new SchemaListing(service));
        register(context, ProblemSource.class, status);
        register(context, MetricSource.class, status);
    }

    @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
    void setRequests(DeviceRequests requests) {
        collectors.put(requests, service.fetchFrom(requests));
    }

    void unsetRequests(DeviceRequests requests) {
        Optional.ofNullable(collectors.remove(requests)).ifPresent(Registration::close);
    }

    @Deactivate
    void deactivate() {
        List.copyOf(collectors.keySet()).forEach(this::unsetRequests);
        registrations.forEach(Registration::close);
    }

    private <T> void register(BundleContext context, Class<T> type, T offered) {
        registrations.push(context.registerService(type, offered, null)::unregister);
    }

    /** Returns the modules in Tocsin's own bundles. Those of the host's other bundles are none of its business. */
    private static List<URL> modulesOfBundles(BundleContext context) {
        List<URL> entries = new ArrayList<>();
        for (Bundle bundle : context.getBundles()) {
            boolean isTocsins = String.valueOf(bundle.getSymbolicName()).startsWith("io.tocsin.");
            Enumeration<String> paths = isTocsins ? bundle.getEntryPaths(MODULE_FOLDER) : null;
            if (paths != null) {
                Collections.list(paths).stream()
                        .filter(path -> path.endsWith(".yang"))
                        .map(bundle::getEntry)
                        .forEach(entries::add);
            }
        }
        return entries;
    }

    /** A wrong file leaves the settings as they were, and a removed one brings the defaults back. */
    private static final class SettingsHandler implements ConfigHandler {
        private final Path etc;
        private volatile SchemaSettings current;
        private @Nullable SchemaService service;

        SettingsHandler(Path etc) {
            this.etc = etc;
            this.current = SchemaSettings.defaults(etc);
        }

        @Override
        public synchronized void apply(Settings settings) throws ConfigException {
            current = SchemaSettings.read(settings, etc);
            if (service != null) {
                service.configure(current);
            }
        }

        synchronized void forwardTo(SchemaService started) {
            service = started;
            started.configure(current);
        }
    }
}
