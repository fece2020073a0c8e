package io.tocsin.registry;

import io.tocsin.api.Filter;
import io.tocsin.api.Registration;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.registry.scope.SourceSet;
import io.tocsin.registry.scope.UserAccess;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;

/** Holds the access rule of each role, which says what the role's users may see. Thread-safe. */
public final class AccessRules {
    /** This role sees everything, and needs no rule. */
    public static final String ADMIN = "admin";

    private final FilterEngine filters;
    private final Map<String, UserAccess.Rule> rules = new ConcurrentSkipListMap<>();
    private final ChangeListeners<String> listeners = new ChangeListeners<>();

    AccessRules(FilterEngine filters) {
        this.filters = filters;
    }

    /**
     * Sets a role's rule. Open subscriptions follow it.
     *
     * @throws RefusedException if the filter is wrong; the old rule then stands
     */
    public void put(String role, List<String> sources, Optional<Filter> filter) {
        rules.put(role, new UserAccess.Rule(SourceSet.matching(sources), filter.map(filters::compile)));
        listeners.notifyListeners(role);
    }

    public void remove(String role) {
        if (rules.remove(role) != null) {
            listeners.notifyListeners(role);
        }
    }

    UserAccess of(Set<String> roles) {
        if (roles.contains(ADMIN)) {
            return UserAccess.ALL;
        }
        return new UserAccess(
                roles.stream().sorted().map(rules::get).filter(Objects::nonNull).toList());
    }

    /** Calls {@code listener} with each role whose rule has changed. */
    Registration onChange(Consumer<String> listener) {
        return listeners.add(listener);
    }
}
