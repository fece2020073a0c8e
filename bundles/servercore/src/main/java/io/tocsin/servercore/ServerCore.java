package io.tocsin.servercore;

import io.tocsin.api.EventPublisher;
import io.tocsin.api.Registration;
import io.tocsin.api.state.StateProvider;
import io.tocsin.config.ConfigFiles;
import io.tocsin.internal.access.AccessViews;
import io.tocsin.internal.access.NamedFilters;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.schema.ServedModules;
import io.tocsin.internal.status.ManagedDevices;
import io.tocsin.internal.status.ProblemSource;
import io.tocsin.internal.text.Texts;
import io.tocsin.servercore.config.ServerSettings;
import io.tocsin.servercore.data.DatastoreSection;
import io.tocsin.servercore.data.Datastores;
import io.tocsin.servercore.data.DeviceSection;
import io.tocsin.servercore.data.RunningDatastore;
import io.tocsin.servercore.data.StateProviderSection;
import io.tocsin.servercore.data.StreamSections;
import io.tocsin.servercore.data.YangLibrarySections;
import io.tocsin.servercore.login.UserLogins;
import io.tocsin.servercore.memory.ServerMemory;
import io.tocsin.servercore.rpc.FilterXml;
import io.tocsin.servercore.schema.YangModule;
import io.tocsin.servercore.schema.YangModuleRegistry;
import io.tocsin.servercore.subscription.PublisherContext;
import io.tocsin.servercore.subscription.SourceAttribute;
import io.tocsin.servercore.subscription.SubscriptionsSection;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The service that holds what the NETCONF and RESTCONF servers share: logins, modules, datastores, the state of
 * subscriptions, and memory budgets. It has no thread and no socket, so it runs on while either server is stopped. It is
 * thread-safe.
 */
@Component(
        service = {ServerCore.class, ProblemSource.class},
        configurationPolicy = ConfigurationPolicy.IGNORE,
        immediate = true)
public final class ServerCore implements ProblemSource, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ServerCore.class);

    private final YangModuleRegistry modules = new YangModuleRegistry();
    private final AtomicReference<ManagedDevices> devices = new AtomicReference<>(ManagedDevices.NONE);
    private final Map<StateProvider, Registration> providers = new ConcurrentHashMap<>();
    private final Map<ServedModules, Registration> deviceModules = new ConcurrentHashMap<>();
    private final UserLogins logins;
    private final ServerEvents events;
    private final RunningDatastore running;
    private final PublisherContext publisher;
    private final Registration watch;
    private volatile ServerSettings settings = ServerSettings.defaults();

    @Activate
    public ServerCore(
            @Reference AccessViews views,
            @Reference FilterEngine engine,
            @Reference NamedFilters namedFilters,
            @Reference EventPublisher eventPublisher,
            @Reference ConfigFiles files) {
        this(new ServerDependencies(views, engine, namedFilters, eventPublisher, Clock.systemUTC()), files);
    }

    /** Creates the core with a clock and memory budgets of the caller's choice. */
    public ServerCore(ServerDependencies services, ConfigFiles files) {
        logins = new UserLogins(services.views());
        events = new ServerEvents(services.publisher());
        FilterXml filterXml = new FilterXml(modules);
        running = new RunningDatastore(services.namedFilters(), filterXml, services.clock());
        SubscriptionsSection subscriptions = new SubscriptionsSection();
        Datastores datastores = new Datastores(services.engine(), modules, running.section());
        List.of(
                        StreamSections.rfc5277(),
                        StreamSections.rfc8639(),
                        subscriptions.section(),
                        DeviceSection.of(
                                () -> Objects.requireNonNull(devices.get()).all()),
                        YangLibrarySections.library(modules),
                        YangLibrarySections.modulesState(modules))
                .forEach(datastores::add);
        publisher = new PublisherContext(
                services.views(),
                services.engine(),
                services.namedFilters(),
                filterXml,
                datastores,
                subscriptions,
                new SourceAttribute(),
                services.memory(),
                this::settings,
                services.clock());
        modules.setDeviceModules(view -> deviceModules.keySet().stream()
                .filter(source -> settings.deviceModules())
                .flatMap(source -> source.visibleTo(view).stream())
                .toList());
        watch = files.watch(ServerSettings.KIND, file -> settings = ServerSettings.of(file));
    }

    @Deactivate
    @Override
    public void close() {
        watch.close();
    }

    /** Returns the last good settings of {@code io.tocsin.server.cfg}, or the defaults if there have been none. */
    public ServerSettings settings() {
        return settings;
    }

    public UserLogins logins() {
        return logins;
    }

    public YangModuleRegistry modules() {
        return modules;
    }

    public Datastores datastores() {
        return publisher.datastores();
    }

    public RunningDatastore running() {
        return running;
    }

    public PublisherContext publisher() {
        return publisher;
    }

    public ServerMemory memory() {
        return publisher.memory();
    }

    public ServerEvents events() {
        return events;
    }

    @Override
    public List<String> problems() {
        return memory().shortages().describe().stream().toList();
    }

    /**
     * Serves a module and its sections of the operational datastore until the result is closed. Both changes are
     * announced to clients.
     *
     * @throws IllegalArgumentException if the module's name or namespace is in use
     */
    public Registration addModule(YangModule module, DatastoreSection... sections) {
        Registration listed = modules.add(module);
        List<Registration> served = Stream.of(sections).map(datastores()::add).toList();
        events.moduleChange(module, true, modules.contentId());
        return () -> {
            served.forEach(Registration::close);
            listed.close();
            events.moduleChange(module, false, modules.contentId());
        };
    }

    /** Serves the modules of devices. Each user has their own library, so a change is announced with an admin's id. */
    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    public void addDeviceModules(ServedModules source) {
        deviceModules.put(source, source.onChange(() -> {
            if (settings.deviceModules()) {
                events.libraryUpdate(modules.contentId(publisher.views().of("tocsin", Set.of("admin"))));
            }
        }));
    }

    public void removeDeviceModules(ServedModules source) {
        Optional.ofNullable(deviceModules.remove(source)).ifPresent(Registration::close);
    }

    /** Shows the collector's devices in {@code /devices}. */
    @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
    public void setDevices(ManagedDevices running) {
        devices.set(running);
    }

    void unsetDevices(ManagedDevices stopped) {
        devices.compareAndSet(stopped, ManagedDevices.NONE);
    }

    /** Serves another bundle's state. A provider whose module cannot be used is logged and left out. */
    @Reference(cardinality = ReferenceCardinality.MULTIPLE, policy = ReferencePolicy.DYNAMIC)
    public void addProvider(StateProvider provider) {
        providers.computeIfAbsent(provider, this::serve);
    }

    public void removeProvider(StateProvider provider) {
        Optional.ofNullable(providers.remove(provider)).ifPresent(Registration::close);
    }

    private Registration serve(StateProvider provider) {
        try {
            StateProviderSection state = new StateProviderSection(provider);
            return addModule(state.module(), state.section());
        } catch (RuntimeException e) {
            LOG.error(
                    "The state of {} is not served: {}", provider.getClass().getName(), Texts.printable(e.toString()));
            return () -> {};
        }
    }
}
