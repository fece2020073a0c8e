package io.tocsin.schemas.store;

import io.tocsin.internal.log.StateStore;
import io.tocsin.internal.text.Texts;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Knows the sets of modules, and the periods in which each device had one. It holds them in memory, and writes them to
 * the state of the log, where the other nodes of a cluster find them. One thread changes it, and any may read it.
 */
public final class SchemaCatalog {
    static final String SETS = "yang-sets";
    static final String DEVICES = "yang-devices";
    static final String CHANGES = "yang-changes";
    private static final String LAST_CHANGE = "last";
    private static final int MAX_PERIODS = 64;

    /** A value has to fit one Kafka record, which is 1 MiB by default. */
    private static final int MAX_VALUE_LENGTH = 900 << 10;

    private final StateStore state;
    private final TextStore texts;
    private final Map<String, ModuleSet> sets = new ConcurrentHashMap<>();
    private final Map<String, List<DevicePeriod>> devices = new ConcurrentHashMap<>();
    private final Map<String, Integer> textSizes = new HashMap<>();
    private final Set<String> unsavedSets = new HashSet<>();
    private final Set<String> unsavedDevices = new HashSet<>();
    private final Map<String, String> problems = new ConcurrentHashMap<>();
    private Set<String> unusedAtLastSweep = Set.of();
    private @Nullable String lastChangeRead;
    private boolean changeUnannounced;
    private final AtomicLong totalSize = new AtomicLong();

    public SchemaCatalog(StateStore state) {
        this.state = state;
        this.texts = new TextStore(state);
    }

    public TextStore texts() {
        return texts;
    }

    public Optional<ModuleSet> set(String id) {
        return Optional.ofNullable(sets.get(id));
    }

    public Collection<ModuleSet> sets() {
        return Collections.unmodifiableCollection(sets.values());
    }

    public Set<String> devices() {
        return Collections.unmodifiableSet(devices.keySet());
    }

    public Optional<DevicePeriod> currentPeriod(String device) {
        return periodAt(device, Instant.MAX);
    }

    /** Returns the period of an event that arrived at this time. The first period also covers all that came before it. */
    public Optional<DevicePeriod> periodAt(String device, Instant received) {
        List<DevicePeriod> periods = devices.get(device);
        if (periods == null) {
            return Optional.empty();
        }
        int index = periods.size() - 1;
        while (index > 0 && periods.get(index).since().isAfter(received)) {
            index--;
        }
        return Optional.of(periods.get(index));
    }

    /** Returns the number of characters in all stored texts. */
    public long totalSize() {
        return totalSize.get();
    }

    /** Returns a sentence for each stored value that cannot be read or written. */
    public List<String> problems() {
        return problems.values().stream().sorted().toList();
    }

    /** Says whether the store could hold a set with a result for each module. Half of a value is left for the results. */
    public static boolean fits(ModuleSet set) {
        return SchemaFormat.writeSet(set).length() <= MAX_VALUE_LENGTH / 2;
    }

    /** Adds a set, or the results that it has beyond those that are known. */
    public void put(ModuleSet set) {
        if (merge(set)) {
            unsavedSets.add(set.id());
        }
    }

    /** Replaces the device's current period if the new one begins no later, and otherwise ends it. */
    public void put(String device, DevicePeriod period) {
        List<DevicePeriod> periods = new ArrayList<>(devices.getOrDefault(device, List.of()));
        if (!periods.isEmpty()
                && !period.since().isAfter(periods.get(periods.size() - 1).since())) {
            periods.add(period.startingAt(periods.remove(periods.size() - 1).since()));
        } else {
            periods.add(period);
        }
        List<DevicePeriod> kept =
                List.copyOf(periods.subList(Math.max(0, periods.size() - MAX_PERIODS), periods.size()));
        if (!kept.equals(devices.put(device, kept))) {
            unsavedDevices.add(device);
            period.ownTexts().values().forEach(this::count);
        }
    }

    /** Adds a stored text to the total size, unless it is counted already. */
    public void count(FetchResult result) {
        if (result.hasText() && textSizes.put(result.hash(), result.size()) == null) {
            totalSize.addAndGet(result.size());
        }
    }

    /** Writes what has changed. What could not be written is tried again by the next call. */
    public void save() throws IOException {
        for (String id : List.copyOf(unsavedSets)) {
            // Another node may have fetched other modules of this set meanwhile.
            state.get(SETS, id).ifPresent(value -> readSet(id, value));
            write(SETS, id, SchemaFormat.writeSet(Objects.requireNonNull(sets.get(id))));
            unsavedSets.remove(id);
        }
        for (String device : List.copyOf(unsavedDevices)) {
            write(DEVICES, device, SchemaFormat.writePeriods(Objects.requireNonNull(devices.get(device))));
            unsavedDevices.remove(device);
        }
        if (changeUnannounced) {
            state.put(CHANGES, LAST_CHANGE, UUID.randomUUID().toString());
            changeUnannounced = false;
        }
    }

    /** Reads what any node has written since the last call. Returns whether anything was read. */
    public boolean load() throws IOException {
        String lastChange = state.get(CHANGES, LAST_CHANGE).orElse("");
        if (lastChange.equals(lastChangeRead)) {
            return false;
        }
        // Sets are written first and read last, so that every period finds its set.
        Map<String, String> storedDevices = state.all(DEVICES);
        state.all(SETS).forEach(this::readSet);
        storedDevices.forEach(this::readDevice);
        lastChangeRead = lastChange;
        return true;
    }

    /**
     * Forgets the periods that had ended by the given time, and removes the sets and texts that nothing refers to. Another
     * node may be about to refer to one, so only those go that the previous sweep found unused too.
     */
    public void sweep(Instant oldestEvent) throws IOException {
        load();
        for (Map.Entry<String, List<DevicePeriod>> device : devices.entrySet()) {
            List<DevicePeriod> periods = device.getValue();
            int first = periods.indexOf(periodAt(device.getKey(), oldestEvent).orElseThrow());
            if (first > 0) {
                device.setValue(List.copyOf(periods.subList(first, periods.size())));
                unsavedDevices.add(device.getKey());
            }
        }
        save();
        // What an unreadable value refers to is not known.
        if (problems.isEmpty()) {
            removeUnused();
        }
    }

    private void removeUnused() throws IOException {
        List<DevicePeriod> periods =
                devices.values().stream().flatMap(List::stream).toList();
        Set<String> unused = new HashSet<>(sets.keySet());
        periods.forEach(period -> unused.remove(period.setId()));
        for (String id : unused) {
            if (unusedAtLastSweep.contains(id)) {
                state.remove(SETS, id);
                sets.remove(id);
            }
        }
        textSizes.clear();
        totalSize.set(0);
        sets.values().forEach(set -> set.results().values().forEach(this::count));
        periods.forEach(period -> period.ownTexts().values().forEach(this::count));
        Set<String> unusedTexts = new HashSet<>(texts.hashes());
        unusedTexts.removeAll(textSizes.keySet());
        texts.remove(unusedTexts.stream().filter(unusedAtLastSweep::contains).collect(Collectors.toSet()));
        unused.addAll(unusedTexts);
        unusedAtLastSweep = unused;
    }

    private boolean merge(ModuleSet set) {
        ModuleSet known = sets.get(set.id());
        ModuleSet merged = known != null ? known.with(set.results()) : set;
        sets.put(set.id(), merged);
        set.results().values().forEach(this::count);
        return !merged.equals(known);
    }

    private void readSet(String id, String value) {
        try {
            merge(SchemaFormat.readSet(id, value));
            problems.remove(SETS + id);
        } catch (IOException e) {
            noteProblem(SETS, id, "cannot be read: " + e.getMessage());
        }
    }

    private void readDevice(String device, String value) {
        try {
            if (!unsavedDevices.contains(device)) {
                List<DevicePeriod> periods = SchemaFormat.readPeriods(value);
                devices.put(device, periods);
                periods.forEach(period -> period.ownTexts().values().forEach(this::count));
                problems.remove(DEVICES + device);
            }
        } catch (IOException e) {
            noteProblem(DEVICES, device, "cannot be read: " + e.getMessage());
        }
    }

    private void write(String table, String key, String value) throws IOException {
        if (value.length() > MAX_VALUE_LENGTH) {
            noteProblem(table, key, "is too large to be written, and holds only until a restart");
            return;
        }
        changeUnannounced = true;
        state.put(table, key, value);
        problems.remove(table + key);
    }

    private void noteProblem(String table, String key, String what) {
        problems.put(table + key, "The entry " + Texts.quote(key) + " in the log's table " + table + " " + what + ".");
    }
}
