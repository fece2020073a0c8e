package io.tocsin.registry;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.internal.access.NamedFilter;
import io.tocsin.internal.access.NamedFilters;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.log.StateStore;
import io.tocsin.internal.text.Texts;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds the named filters, which come from files or from edit-config. While a file exists, its filter hides an edited
 * one of the same name.
 */
public final class FilterLibrary implements NamedFilters {
    private static final Logger LOG = LoggerFactory.getLogger(FilterLibrary.class);
    private static final String TABLE = "filters";
    private static final String KEY = "edited";

    private final FilterEngine filters;
    private final StateStore store;
    private final Map<String, NamedFilter> fromFiles = new ConcurrentHashMap<>();
    private final ChangeListeners<String> listeners = new ChangeListeners<>();
    private volatile List<NamedFilter> edited = List.of();

    /** Why the stored filters could not be read. They are then never overwritten. */
    private @Nullable IOException unreadable;

    public FilterLibrary(FilterEngine filters, StateStore store) {
        this.filters = filters;
        this.store = store;
        try {
            Optional<String> stored = store.get(TABLE, KEY);
            edited = stored.isPresent() ? StoredFilters.read(stored.get()) : List.of();
        } catch (IOException e) {
            LOG.error("The filters that were made by edit-config cannot be read, and are left as they are", e);
            unreadable = e;
        }
    }

    /**
     * Sets the stream filter that a file defines.
     *
     * @throws RefusedException if the name or the filter is wrong
     */
    public void putFile(String name, Filter filter, String file) {
        filters.compile(filter);
        fromFiles.put(
                NameRules.check("a filter", name),
                new NamedFilter(NamedFilter.Kind.STREAM, name, filter, Optional.of(file)));
        listeners.notifyListeners(name);
    }

    public void removeFile(String name) {
        if (fromFiles.remove(name) != null) {
            listeners.notifyListeners(name);
        }
    }

    @Override
    public List<NamedFilter> all() {
        return Stream.concat(fromFiles.values().stream(), edited.stream().filter(filter -> !isHidden(filter)))
                .sorted(Comparator.comparing(NamedFilter::kind).thenComparing(NamedFilter::name))
                .toList();
    }

    @Override
    public void replaceEdited(List<NamedFilter> replacements) throws IOException {
        Set<String> names = new HashSet<>();
        for (NamedFilter filter : replacements) {
            NameRules.check("a filter", filter.name());
            if (isHidden(filter) || !names.add(filter.kind() + " " + filter.name())) {
                String why = isHidden(filter) ? " is defined by a configuration file" : " is given twice";
                throw new RefusedException(
                        RefusedException.Reason.NAME_TAKEN, "filter " + Texts.quote(filter.name()) + why);
            }
            filters.compile(filter.filter());
        }
        synchronized (this) {
            if (unreadable != null) {
                throw new IOException("the stored filters cannot be read: " + unreadable.getMessage(), unreadable);
            }
            List<NamedFilter> kept = Stream.concat(edited.stream().filter(this::isHidden), replacements.stream())
                    .toList();
            store.put(TABLE, KEY, StoredFilters.write(kept));
            edited = kept;
        }
        listeners.notifyListeners(KEY);
    }

    @Override
    public Registration onChange(Runnable listener) {
        return listeners.add(name -> listener.run());
    }

    private boolean isHidden(NamedFilter filter) {
        return filter.kind() == NamedFilter.Kind.STREAM && fromFiles.containsKey(filter.name());
    }
}
