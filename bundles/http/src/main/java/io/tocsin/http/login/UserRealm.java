package io.tocsin.http.login;

import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.Set;

/** Knows the users. */
@FunctionalInterface
public interface UserRealm {
    /** Returns the user's roles, or nothing if the name or the password is wrong. It may block. */
    Optional<Set<String>> rolesOf(String user, String password, InetSocketAddress client);
}
