package io.tocsin.schemas.compile;

import io.tocsin.api.Event;
import io.tocsin.api.Registration;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.schema.ModuleNamespaces;
import io.tocsin.internal.schema.ServedModule;
import io.tocsin.internal.schema.ServedModules;
import io.tocsin.json.EventSchemas;
import io.tocsin.schemas.store.DevicePeriod;
import io.tocsin.schemas.store.ModuleSet;
import io.tocsin.schemas.store.SchemaCatalog;
import io.tocsin.yang.schema.YangSchema;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * Answers every question about modules from the catalog and the local modules: which schema an event has, which namespace
 * a name has, and what clients get. One thread calls {@link #refresh} after changes, and any thread may ask.
 */
public final class SchemaLibrary implements EventSchemas, ModuleNamespaces, ServedModules {
    private static final int MAX_CACHED_OFFERS = 64;

    /**
     * The state as of the last refresh.
     *
     * @param local the report on the folder and the bundles
     * @param devices the report on each device's current modules, by its name
     */
    public record Reports(SchemaReport local, Map<String, SchemaReport> devices) {}

    private final SchemaCatalog catalog;
    private final ParsedTexts texts;
    private final SchemaCache cache;
    private final List<Runnable> nameListeners = new CopyOnWriteArrayList<>();
    private final List<Runnable> offerListeners = new CopyOnWriteArrayList<>();
    private final Map<List<SchemaReport>, List<ServedModule>> offers = new ConcurrentHashMap<>();
    private Map<SchemaKey, SchemaReport> reportsByKey = Map.of();
    private @Nullable List<String> announcedOffer;
    private volatile LocalModules local = LocalModules.NONE;
    private volatile Map<String, String> namespaces = Map.of();
    private volatile Reports reports;

    /** Keeps compiled schemas up to the given size, which counts the characters of their texts. */
    public SchemaLibrary(SchemaCatalog catalog, ParsedTexts texts, long maxCacheSize) {
        this.catalog = catalog;
        this.texts = texts;
        this.cache = new SchemaCache(texts, maxCacheSize);
        ModuleSelection nothing = new ModuleSelection(SchemaKey.localOnly(local), texts);
        this.reports = new Reports(new SchemaReport(nothing, YangSchema.EMPTY, local), Map.of());
    }

    @Override
    public YangSchema schemaOf(Event event) {
        return schemaOf(event.source(), event.type(), event.receivedTime());
    }

    /** An event that the device's modules do not know, or that Tocsin has made, is read with the local ones. */
    public YangSchema schemaOf(String source, QName type, Instant received) {
        String namespace = type.getNamespaceURI();
        LocalModules modules = local;
        SchemaKey localOnly = SchemaKey.localOnly(modules);
        Optional<DevicePeriod> period = catalog.periodAt(source, received);
        if (period.isEmpty() || (LocalModules.isTocsins(namespace) && knows(cache.get(localOnly), namespace))) {
            return cache.get(localOnly);
        }
        YangSchema own = cache.get(keyOf(period.get(), modules));
        return knows(own, namespace) || !knows(cache.get(localOnly), namespace) ? own : cache.get(localOnly);
    }

    @Override
    public Optional<String> namespaceOf(String module) {
        return Optional.ofNullable(namespaces.get(module));
    }

    @Override
    public Registration onNewModules(Runnable listener) {
        nameListeners.add(listener);
        return () -> nameListeners.remove(listener);
    }

    @Override
    public List<ServedModule> visibleTo(AccessView view) {
        return offer(view::sees, view.seesEverything());
    }

    @Override
    public Registration onChange(Runnable listener) {
        offerListeners.add(listener);
        return () -> offerListeners.remove(listener);
    }

    public Reports reports() {
        return reports;
    }

    public LocalModules local() {
        return local;
    }

    public long compilations() {
        return cache.compilations();
    }

    /** Takes the local modules into use, and learns the names of all modules. It compiles nothing. */
    public void use(LocalModules modules) {
        local = modules;
        // The first claim to a name holds, so that a new device cannot change what a filter or an access rule means.
        Map<String, String> known = new HashMap<>();
        Stream.concat(modules.builtIn().stream(), modules.folder().stream())
                .forEach(text -> learn(known, text.name(), text.parsed().namespace()));
        catalog.sets().stream()
                .sorted(Comparator.comparing(ModuleSet::created).thenComparing(ModuleSet::id))
                .flatMap(set -> set.modules().stream())
                .forEach(module -> learn(known, module.name(), module.namespace()));
        if (!known.equals(namespaces)) {
            namespaces = known;
            nameListeners.forEach(Runnable::run);
        }
    }

    /** Compiles the current modules of every device that have changed, and renews the reports. */
    public void refresh() {
        use(local);
        cache.retain(key -> key.local().equals(local)
                && (key.set().equals(ModuleSet.EMPTY)
                        || catalog.set(key.set().id()).equals(Optional.of(key.set()))));
        Map<SchemaKey, SchemaReport> current = new HashMap<>();
        Function<SchemaKey, SchemaReport> reportOf = key -> current.computeIfAbsent(key, this::report);
        Map<String, SchemaReport> devices = new TreeMap<>();
        for (String device : catalog.devices()) {
            catalog.currentPeriod(device)
                    .map(period -> keyOf(period, local))
                    .filter(key -> !key.set().modules().isEmpty())
                    .ifPresent(key -> devices.put(device, reportOf.apply(key)));
        }
        reports = new Reports(reportOf.apply(SchemaKey.localOnly(local)), Collections.unmodifiableMap(devices));
        reportsByKey = current;
        offers.keySet().removeIf(sources -> !current.values().containsAll(sources));
        announceOffer();
    }

    /** Forgets what was compiled while a stored text could not be read. Returns whether there was any such thing. */
    public boolean dropIncomplete() {
        boolean any = cache.dropIncomplete();
        if (any) {
            reportsByKey = Map.of();
        }
        return any;
    }

    private SchemaReport report(SchemaKey key) {
        SchemaReport known = reportsByKey.get(key);
        return known != null ? known : new SchemaReport(new ModuleSelection(key, texts), cache.get(key), key.local());
    }

    /** The folder's modules belong to no device, so only a user who sees everything gets all of them. */
    private List<ServedModule> offer(Predicate<String> seesDevice, boolean withFolder) {
        Reports now = reports;
        List<SchemaReport> sources = Stream.concat(
                        withFolder ? Stream.of(now.local()) : Stream.empty(),
                        now.devices().entrySet().stream()
                                .filter(device -> seesDevice.test(device.getKey()))
                                .map(Map.Entry::getValue))
                .distinct()
                .toList();
        if (offers.size() > MAX_CACHED_OFFERS) {
            offers.clear();
        }
        return offers.computeIfAbsent(sources, unused -> ServedModuleMerger.merge(sources, local));
    }

    private void announceOffer() {
        Set<String> builtIn = local.builtIn().stream().map(ModuleText::name).collect(Collectors.toSet());
        List<String> offer = offer(device -> true, true).stream()
                .filter(module -> !builtIn.contains(module.name()))
                .map(module -> module.name() + "@" + module.revision() + module.features() + module.implemented())
                .toList();
        if (announcedOffer != null && !announcedOffer.equals(offer)) {
            offerListeners.forEach(Runnable::run);
        }
        announcedOffer = offer;
    }

    private SchemaKey keyOf(DevicePeriod period, LocalModules modules) {
        return new SchemaKey(catalog.set(period.setId()).orElse(ModuleSet.EMPTY), period.ownTexts(), modules);
    }

    private static boolean knows(YangSchema schema, String namespace) {
        return schema.moduleName(namespace).isPresent();
    }

    private static void learn(Map<String, String> known, String name, String namespace) {
        if (!namespace.isEmpty()) {
            known.putIfAbsent(name, namespace);
        }
    }
}
