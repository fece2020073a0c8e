package io.tocsin.config;

import io.tocsin.api.Registration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/**
 * The service through which every part of Tocsin gets its configuration. A bundle declares a {@link ConfigKind} with
 * {@link #watch} or {@link #run}, and from then on each file of that kind is either applied or listed in {@link
 * ConfigProblems}. Thread-safe.
 *
 * <p>The files that exist are applied before those methods return. Later changes arrive on another thread.
 */
public final class ConfigFiles {
    /** Starts what one file describes. */
    @FunctionalInterface
    public interface Starter {
        /** Returns the means to stop it again. */
        Registration start(Settings settings) throws ConfigException;
    }

    /** Where two sources define the same name, the one that comes first here wins, and then the older one. */
    public enum Precedence {
        /** The operator's own files, and Configuration Admin. */
        FILE,
        INVENTORY,
        BUNDLE,
        /** What another node of the cluster defines. */
        CLUSTER
    }

    private final ConfigProblems problems;
    private final Executor executor;
    private final AtomicInteger moduleChanges = new AtomicInteger();
    private final List<ConfigWatch> watches = new CopyOnWriteArrayList<>();

    /** The sources are kept in the order of their precedence. */
    private final List<Source> sources = new ArrayList<>();

    /** What all sources define, by kind and name. An entry is dropped when a source changes that kind. */
    private final Map<String, Map<String, ConfigDefinition>> mergedByKind = new HashMap<>();

    private final Source operatorFiles = new Source(Precedence.FILE);
    private volatile Set<String> ignoredFiles = Set.of();

    /** The executor runs the handlers, and needs a thread for each kind that is busy. */
    public ConfigFiles(ConfigProblems problems, Executor executor) {
        this.problems = problems;
        this.executor = executor;
        sources.add(operatorFiles);
    }

    /** Returns the list of problems, for troubles that arise after a file was applied. */
    public ConfigProblems problems() {
        return problems;
    }

    /**
     * Hands each file of a kind to a handler. Closing the result waits for a call in progress and withdraws the kind's
     * problems. It does not call {@link ConfigHandler#remove}, because stopping is not the same as losing a file.
     */
    public Registration watch(ConfigKind kind, ConfigHandler handler) {
        return open(
                new ConfigWatch(kind.pid(), new KindApplier(kind, handler, problems, moduleChanges::get), executor));
    }

    /**
     * Keeps one thing running for each file of a kind. A change stops it and starts it anew, and a wrong file runs
     * nothing. Closing the result stops them all.
     */
    public Registration run(ConfigKind kind, Starter starter) {
        RestartingHandler handler = new RestartingHandler(starter);
        Registration watch = watch(kind, handler);
        return () -> {
            watch.close();
            handler.stopAll();
        };
    }

    /**
     * Tells a listener the names that are defined for another bundle's kind, whether they are right or wrong, and
     * whether or not that bundle runs. The name of {@code PID.cfg} is empty.
     */
    public Registration watchNames(String pid, Consumer<Set<String>> listener) {
        return watchDefinitions(pid, definitions -> listener.accept(definitions.keySet()));
    }

    /** Works like {@link #watchNames}, but gives the definitions themselves, unchecked. */
    public Registration watchDefinitions(String pid, Consumer<Map<String, ConfigDefinition>> listener) {
        return open(new ConfigWatch(pid, listener::accept, executor));
    }

    /** Opens a source of configurations that have no file of their own. A file with the same name wins. */
    public Source openSource() {
        return openSource(Precedence.BUNDLE);
    }

    /** Opens a source of configurations at a given place among the others. */
    public synchronized Source openSource(Precedence precedence) {
        Source source = new Source(precedence);
        sources.add(source);
        sources.sort(Comparator.comparing(each -> each.precedence));
        return source;
    }

    /**
     * Returns whether {@code etc/} has a file that resembles {@code PID.cfg} but gives no settings, such as a copy, a
     * misnamed file or an empty one. The operator then probably does not want the defaults.
     */
    public boolean hasDoubtfulFile(String pid) {
        return ignoredFiles.stream()
                        .anyMatch(file -> file.toLowerCase(Locale.ROOT).contains(pid))
                || definitions(pid).keySet().stream().anyMatch(name -> !name.isEmpty());
    }

    /**
     * Replaces what the operator has configured. Only the reader of {@code etc/} and tests call this.
     *
     * @param ignored the names of the files that are empty, or that no kind reads
     */
    public void load(Collection<ConfigDefinition> definitions, Set<String> ignored) {
        ignoredFiles = Set.copyOf(ignored);
        operatorFiles.set(definitions);
    }

    /** Renews the hints, and applies again the files that failed for a temporary reason. */
    public void recheck() {
        watches.forEach(ConfigWatch::recheck);
    }

    /** Applies again the files whose XPath had an unknown prefix, which may be the name of a module by now. */
    public void retryUnknownPrefixes() {
        moduleChanges.incrementAndGet();
        recheck();
    }

    /** Returns whether a running bundle has declared the kind. */
    public boolean isDeclared(String pid) {
        return watches.stream().anyMatch(watch -> watch.declares(pid));
    }

    private Registration open(ConfigWatch watch) {
        synchronized (this) {
            watches.add(watch);
            watch.offer(definitions(watch.pid()));
        }
        watch.deliver();
        return () -> {
            watches.remove(watch);
            watch.close();
        };
    }

    /** Returns the definitions of a kind by name. It is the very same map for as long as none of them changes. */
    public synchronized Map<String, ConfigDefinition> definitions(String pid) {
        return mergedByKind.computeIfAbsent(pid, kind -> definitions(kind, Precedence.CLUSTER));
    }

    /** Returns the definitions of a kind by name, leaving out the sources that come after {@code lowest}. */
    public synchronized Map<String, ConfigDefinition> definitions(String pid, Precedence lowest) {
        Map<String, ConfigDefinition> merged = new HashMap<>();
        sources.stream()
                .filter(source -> source.precedence.compareTo(lowest) <= 0)
                .forEach(source -> source.byKind.getOrDefault(pid, Map.of()).forEach(merged::putIfAbsent));
        return Collections.unmodifiableMap(merged);
    }

    /** A set of configurations that a bundle makes up, such as the demo's devices. They are checked like files. */
    public final class Source implements Registration {
        private final Precedence precedence;
        private Map<String, Map<String, ConfigDefinition>> byKind = Map.of();

        private Source(Precedence precedence) {
            this.precedence = precedence;
        }

        /** Replaces the source's definitions. Only those that changed are applied again. */
        public void set(Collection<ConfigDefinition> definitions) {
            Map<String, Map<String, ConfigDefinition>> next = new HashMap<>();
            for (ConfigDefinition definition : definitions) {
                next.computeIfAbsent(definition.file().pid(), pid -> new HashMap<>())
                        .putIfAbsent(definition.file().name(), definition);
            }
            List<ConfigWatch> affected;
            synchronized (ConfigFiles.this) {
                Set<String> changed = new HashSet<>(byKind.keySet());
                changed.addAll(next.keySet());
                changed.removeIf(pid -> next.getOrDefault(pid, Map.of()).equals(byKind.get(pid)));
                byKind = next;
                mergedByKind.keySet().removeAll(changed);
                affected = watches.stream()
                        .filter(watch -> changed.contains(watch.pid()))
                        .toList();
                affected.forEach(watch -> watch.offer(definitions(watch.pid())));
            }
            affected.forEach(ConfigWatch::schedule);
        }

        /** Removes the source's definitions. */
        @Override
        public void close() {
            set(List.of());
            synchronized (ConfigFiles.this) {
                sources.remove(this);
            }
        }
    }
}
