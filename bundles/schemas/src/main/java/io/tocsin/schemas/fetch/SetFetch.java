package io.tocsin.schemas.fetch;

import io.tocsin.schemas.compile.ModuleText;
import io.tocsin.schemas.store.FetchResult;
import io.tocsin.schemas.store.ListedModule;
import io.tocsin.schemas.store.ModuleSet;
import io.tocsin.schemas.store.SchemaLimits;
import io.tocsin.yang.parse.ParsedModule;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The progress of fetching one {@link ModuleSet}, which all devices that list it share, so that each module is asked for
 * once. Results reach the catalog in batches, because every change makes the set be compiled anew.
 */
final class SetFetch {
    private static final int BATCH_SIZE = 200;
    private static final Pattern LIKELY_EVENTS = Pattern.compile("(?i)event|notif|alarm|fault|log");

    private final FetchContext context;
    private final String id;
    private final Map<String, List<ListedModule>> byName;
    private final Map<String, ListedModule> byNamespace = new HashMap<>();
    private final Map<String, FetchResult> unpublished = new HashMap<>();
    private final Set<String> underWay = new HashSet<>();
    private final Deque<ListedModule> remaining = new ArrayDeque<>();

    /** Modules that another module of the set needs, and which therefore come from a device of this set. */
    private final Set<String> required = new HashSet<>();

    /** Modules with no bearing on notifications that are stored for another set, and are taken over at the end. */
    private final Map<String, FetchResult> reusable = new HashMap<>();

    private boolean hasWaiters;
    private int textCount;
    private long textSize;

    SetFetch(FetchContext context, ModuleSet set) {
        this.context = context;
        this.id = set.id();
        this.byName = set.modules().stream().collect(Collectors.groupingBy(ListedModule::name));
        set.modules().forEach(module -> byNamespace.putIfAbsent(module.namespace(), module));
        byNamespace.remove("");
        set.results().values().forEach(this::count);
        planRemaining();
    }

    String id() {
        return id;
    }

    /** Queues the modules that have not been asked for, and those that a limit refused, which may be another by now. */
    void planRemaining() {
        remaining.clear();
        set().modules().stream()
                .filter(module -> isOpen(module.key()))
                .sorted(Comparator.comparing(
                        module -> !LIKELY_EVENTS.matcher(module.name()).find()))
                .forEach(remaining::add);
        if (!remaining.isEmpty()) {
            set().results().values().stream()
                    .filter(result -> !result.device().isEmpty())
                    .forEach(this::requireDependencies);
        }
    }

    Optional<ListedModule> moduleOf(String namespace) {
        return Optional.ofNullable(byNamespace.get(namespace));
    }

    /** Returns the module that an import or include means. A device may serve one that it does not list. */
    ListedModule moduleOf(ParsedModule.Reference reference) {
        List<ListedModule> named = byName.getOrDefault(reference.name(), List.of());
        return named.stream()
                .filter(module -> module.revision().equals(reference.revision()))
                .findFirst()
                .or(() -> named.stream().findFirst())
                .orElseGet(() -> new ListedModule(reference.name(), "", "", List.of(), false));
    }

    @Nullable
    FetchResult resultOf(String key) {
        return unpublished.getOrDefault(key, set().results().get(key));
    }

    /** Says whether the module may be asked for. If another device is being asked, the caller counts as waiting. */
    boolean isFree(ListedModule module) {
        boolean free = !underWay.contains(module.key());
        hasWaiters |= !free;
        return free;
    }

    /** Says whether a device has been waiting for another's request since the last call. */
    boolean takeWaiters() {
        boolean had = hasWaiters;
        hasWaiters = false;
        return had;
    }

    void started(ListedModule module) {
        underWay.add(module.key());
    }

    void ended(ListedModule module) {
        underWay.remove(module.key());
    }

    /** Returns the next module that no event has needed. It stays the next until it has a result. */
    Optional<ListedModule> nextRemaining() {
        for (ListedModule module; (module = remaining.peek()) != null; remaining.remove()) {
            if (isOpen(module.key()) && !reuse(module)) {
                Optional<String> refusal = context.limits().get().refusal(textCount + reusable.size());
                if (refusal.isEmpty()) {
                    return Optional.of(module);
                }
                unpublished.put(module.key(), FetchResult.failure(refusal.get(), ""));
            }
        }
        Map.copyOf(reusable).forEach((key, result) -> {
            if (isOpen(key)) {
                unpublished.put(
                        key,
                        refusal(result.size())
                                .map(why -> FetchResult.failure(why, ""))
                                .orElse(result));
                count(Objects.requireNonNull(unpublished.get(key)));
            }
        });
        reusable.clear();
        publish();
        return Optional.empty();
    }

    /** Returns why a further text of this size is not taken. */
    Optional<String> refusal(int size) {
        SchemaLimits limits = context.limits().get();
        return limits.refusal(size, textSize, context.catalog().totalSize()).or(() -> limits.refusal(textCount));
    }

    /** Takes the result for a module that has no text yet. */
    void add(ListedModule module, FetchResult result) {
        unpublished.put(module.key(), result);
        remaining.remove(module);
        count(result);
        context.catalog().count(result);
        requireDependencies(result);
        if (unpublished.size() >= BATCH_SIZE) {
            publish();
        }
    }

    /** Ends the batch early if it holds back a module that events need. */
    void publishIfHolding(List<ListedModule> needed) {
        if (needed.stream().anyMatch(module -> unpublished.containsKey(module.key()))) {
            publish();
        }
    }

    void publish() {
        if (!unpublished.isEmpty()) {
            context.catalog().put(set().with(unpublished));
            unpublished.clear();
            context.onChange().run();
        }
    }

    private ModuleSet set() {
        return context.catalog().set(id).orElse(ModuleSet.EMPTY);
    }

    private boolean isOpen(String key) {
        FetchResult result = resultOf(key);
        return result == null || (SchemaLimits.isRefusal(result.error()) && !unpublished.containsKey(key));
    }

    private void count(FetchResult result) {
        textCount += result.hasText() ? 1 : 0;
        textSize += result.size();
    }

    private void requireDependencies(FetchResult result) {
        for (ParsedModule.Reference reference :
                context.texts().find(result).map(ModuleText::dependencies).orElse(List.of())) {
            ListedModule needed = moduleOf(reference);
            if (isOpen(needed.key())
                    && required.size() < context.limits().get().modules()
                    && required.add(needed.key())) {
                reusable.remove(needed.key());
                remaining.remove(needed);
                remaining.addFirst(needed);
            }
        }
    }

    private boolean reuse(ListedModule module) {
        if (module.revision().isEmpty() || required.contains(module.key())) {
            return false;
        }
        Optional<FetchResult> stored = context.catalog().sets().stream()
                .flatMap(other -> Stream.ofNullable(other.results().get(module.key())))
                .filter(result -> context.texts()
                        .find(result)
                        .filter(text -> !text.mayAffectNotifications()
                                && text.parsed().name().equals(module.name())
                                && text.parsed().namespace().equals(module.namespace())
                                && !module.namespace().isEmpty())
                        .isPresent())
                .findFirst();
        stored.ifPresent(result -> reusable.put(module.key(), result.withoutDevice()));
        return stored.isPresent();
    }
}
