package io.tocsin.registry;

import io.tocsin.api.EventStreams;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.api.StreamDefinition;
import io.tocsin.api.alarm.Alarms;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.text.Texts;
import io.tocsin.registry.delivery.DeliveryEngine;
import io.tocsin.registry.delivery.StreamCounter;
import io.tocsin.registry.scope.SourceSet;
import io.tocsin.registry.scope.StreamScope;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;

/** Holds the streams that exist now. Thread-safe; listeners are called outside its lock. */
public final class StreamCatalog {
    private static final String DEVICE = "device/";
    private static final String TELEMETRY = "telemetry/";

    /**
     * A stream as it is defined now.
     *
     * @param counter stays the same while the stream exists, through changes of its definition
     */
    record Entry(StreamDefinition definition, StreamScope scope, StreamCounter counter) {}

    private final FilterEngine filters;
    private final DeliveryEngine delivery;
    private final NavigableMap<String, Entry> streams = new ConcurrentSkipListMap<>();
    private final ChangeListeners<String> listeners = new ChangeListeners<>();
    private final KnownSources knownSources = new KnownSources();
    private final Map<String, Entry> builtIn = new ConcurrentSkipListMap<>();
    private final Set<String> namesOfUsersStreams = new HashSet<>();
    private Set<String> namesOfFiles = Set.of();

    StreamCatalog(FilterEngine filters, DeliveryEngine delivery) {
        this.filters = filters;
        this.delivery = delivery;
        StreamDefinition all = StreamDefinition.of(EventStreams.NETCONF, "Every event except telemetry");
        add(all, scopeOf(all));
    }

    /**
     * Adds a stream.
     *
     * @throws RefusedException if the name is taken or not allowed, or the filter is wrong
     */
    public StreamRegistration add(StreamDefinition stream) {
        String name = NameRules.check("a stream", stream.name());
        if (name.startsWith(DEVICE) || name.startsWith(TELEMETRY)) {
            throw NameRules.refusal("a stream", name, "names that start with device/ or telemetry/ belong to devices");
        }
        StreamScope scope = scopeOf(stream);
        if (builtIn.containsKey(name)) {
            synchronized (this) {
                namesOfUsersStreams.add(name);
            }
            placeBuiltInStreams();
        }
        return add(stream, scope);
    }

    /** Adds one of Tocsin's own streams. It gives way to a user's stream of the same name. */
    public void addBuiltIn(StreamDefinition stream) {
        addBuiltIn(stream, scopeOf(stream));
    }

    /** Adds the built-in stream that holds the changes of alarms. */
    public void addAlarmStream() {
        StreamDefinition stream =
                StreamDefinition.of(Alarms.STREAM, "Each raise, change of severity and clear of an alarm");
        addBuiltIn(
                stream,
                new StreamScope(
                        SourceSet.matching(stream.sources()), Optional.empty(), StreamScope.Content.ALARM_CHANGES));
    }

    private void addBuiltIn(StreamDefinition stream, StreamScope scope) {
        builtIn.put(stream.name(), new Entry(stream, scope, new StreamCounter()));
        placeBuiltInStreams();
    }

    /**
     * Keeps built-in streams away from the names that files define, even while a file is wrong. Otherwise a durable
     * consumer of the user's stream would read another stream meanwhile, and move past its own events.
     */
    public void setNamesOfFiles(Set<String> names) {
        synchronized (this) {
            Set<String> removed = new HashSet<>(namesOfFiles);
            removed.removeAll(names);
            namesOfUsersStreams.removeAll(removed);
            namesOfFiles = Set.copyOf(names);
        }
        placeBuiltInStreams();
    }

    /** Returns a sentence for each built-in stream that has given way. */
    List<String> problems() {
        return builtIn.values().stream()
                .filter(stream -> !isListed(stream))
                .map(stream ->
                        "The built-in stream " + Texts.quote(stream.definition().name())
                                + " is not served, because a stream of yours has that name. Rename yours to have both.")
                .toList();
    }

    private boolean isListed(Entry stream) {
        return stream.equals(streams.get(stream.definition().name()));
    }

    /** A name that a bundle has used stays its own until the next start, since the bundle may only be restarting. */
    private void placeBuiltInStreams() {
        List<String> changed = new ArrayList<>();
        synchronized (this) {
            builtIn.forEach((name, stream) -> {
                boolean taken = namesOfFiles.contains(name) || namesOfUsersStreams.contains(name);
                if (taken && isListed(stream)) {
                    streams.remove(name);
                    delivery.stopCounting(stream.counter());
                    changed.add(name);
                } else if (!taken && !streams.containsKey(name)) {
                    put(stream);
                    changed.add(name);
                }
            });
        }
        changed.forEach(listeners::notifyListeners);
    }

    /** Adds {@code device/NAME} and {@code telemetry/NAME}. */
    public Registration addDevice(String name) {
        StreamRegistration events =
                addDeviceStream(DEVICE + name, "Events of " + name, name, StreamScope.Content.EVENTS);
        StreamRegistration telemetry =
                addDeviceStream(TELEMETRY + name, "Push updates of " + name, name, StreamScope.Content.TELEMETRY);
        knownSources.addDevice(name);
        return () -> {
            knownSources.removeDevice(name);
            telemetry.close();
            events.close();
        };
    }

    /** Calls {@code listener} with the name of each stream that is added, changed or removed, on that thread. */
    public Registration onChange(Consumer<String> listener) {
        return listeners.add(listener);
    }

    public KnownSources knownSources() {
        return knownSources;
    }

    Optional<Entry> find(String name) {
        return Optional.ofNullable(streams.get(name));
    }

    /** Returns the streams in the order of their names. */
    Collection<Entry> all() {
        return streams.values();
    }

    boolean hasDevice(String name) {
        return streams.containsKey(TELEMETRY + name);
    }

    private StreamRegistration addDeviceStream(
            String name, String description, String device, StreamScope.Content content) {
        return add(
                StreamDefinition.of(name, description).from(List.of(device)),
                new StreamScope(SourceSet.only(device), Optional.empty(), content));
    }

    private StreamRegistration add(StreamDefinition stream, StreamScope scope) {
        Entry entry = new Entry(stream, scope, new StreamCounter());
        synchronized (this) {
            if (streams.containsKey(stream.name())) {
                throw new RefusedException(
                        RefusedException.Reason.NAME_TAKEN, "stream " + Texts.quote(stream.name()) + " exists already");
            }
            put(entry);
        }
        listeners.notifyListeners(stream.name());
        return new StreamRegistration(stream.name(), entry.counter());
    }

    /** Counting comes first, so that a subscription never finds a stream that is not counted yet. */
    private void put(Entry stream) {
        delivery.count(stream.counter(), stream.scope());
        streams.put(stream.definition().name(), stream);
    }

    private StreamScope scopeOf(StreamDefinition stream) {
        return new StreamScope(
                SourceSet.matching(stream.sources()),
                stream.filter().map(filters::compile),
                StreamScope.Content.EVENTS);
    }

    /** Lets whoever added a stream change it or remove it. */
    public final class StreamRegistration implements Registration {
        private final String name;
        private final StreamCounter counter;
        private boolean closed;

        private StreamRegistration(String name, StreamCounter counter) {
            this.name = name;
            this.counter = counter;
        }

        /** Replaces the definition with one of the same name. Open subscriptions follow it. */
        public void redefine(StreamDefinition stream) {
            Entry entry = new Entry(stream, scopeOf(stream), counter);
            synchronized (StreamCatalog.this) {
                if (closed || !stream.name().equals(name)) {
                    throw new IllegalStateException("this does not hold stream " + stream.name());
                }
                put(entry);
            }
            listeners.notifyListeners(name);
        }

        @Override
        public void close() {
            synchronized (StreamCatalog.this) {
                if (closed) {
                    return;
                }
                closed = true;
                streams.remove(name);
                delivery.stopCounting(counter);
            }
            listeners.notifyListeners(name);
            placeBuiltInStreams();
        }
    }
}
