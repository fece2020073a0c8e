package io.tocsin.registry;

import io.tocsin.api.Filter;
import io.tocsin.api.Registration;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.registry.scope.Access;
import io.tocsin.registry.scope.Sources;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;

/** What each role may see. Thread-safe. */
public final class AccessRules {
    /** The role that sees all, with no rule. */
    public static final String ADMIN = "admin";

    private final FilterEngine filters;
    private final Map<String, Access.Rule> rules = new ConcurrentSkipListMap<>();
    private final Listeners<String> listeners = new Listeners<>();

    AccessRules(FilterEngine filters) {
        this.filters = filters;
    }

    /**
     * Sets a role's rule. Open subscriptions follow it.
     *
     * @throws RefusedException if the filter is wrong; the old rule then stands
     */
    public void put(String role, List<String> sources, Optional<Filter> filter) {
        rules.put(role, new Access.Rule(Sources.matching(sources), filter.map(filters::compile)));
        listeners.tell(role);
    }

    public void remove(String role) {
        if (rules.remove(role) != null) {
            listeners.tell(role);
        }
    }

    Access of(Set<String> roles) {
        if (roles.contains(ADMIN)) {
            return Access.ALL;
        }
        return new Access(
                roles.stream().sorted().map(rules::get).filter(Objects::nonNull).toList());
    }

    /** Calls {@code listener} with each role whose rule has changed. */
    Registration onChange(Consumer<String> listener) {
        return listeners.add(listener);
    }
}
