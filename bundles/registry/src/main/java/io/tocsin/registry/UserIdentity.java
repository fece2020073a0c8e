package io.tocsin.registry;

import java.util.Set;

/**
 * The user on whose behalf something is done, with the user's Karaf roles.
 *
 * @param name empty for Tocsin itself and for other bundles
 */
record UserIdentity(String name, Set<String> roles) {
    static final UserIdentity SYSTEM = new UserIdentity("", Set.of(AccessRules.ADMIN));

    UserIdentity {
        roles = Set.copyOf(roles);
    }

    boolean isAdmin() {
        return roles.contains(AccessRules.ADMIN);
    }
}
