package io.tocsin.registry;

import java.util.Set;

/**
 * On whose behalf something is done.
 *
 * @param name empty for Tocsin itself and for other bundles
 */
record User(String name, Set<String> roles) {
    static final User SYSTEM = new User("", Set.of(AccessRules.ADMIN));

    User {
        roles = Set.copyOf(roles);
    }

    boolean isAdmin() {
        return roles.contains(AccessRules.ADMIN);
    }
}
