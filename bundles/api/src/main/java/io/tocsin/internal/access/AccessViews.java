package io.tocsin.internal.access;

import io.tocsin.api.Registration;
import java.util.Set;

/** The service through which the shell and the NETCONF server reach the registry. */
public interface AccessViews {
    /** Returns the view of a user with these Karaf roles. It follows later changes of the access rules. */
    AccessView of(String user, Set<String> roles);

    /** Returns the view that Tocsin itself uses, from which nothing is hidden. */
    AccessView unrestricted();

    /** Calls {@code listener}, which must not block, after streams, access rules or subscriptions have changed. */
    Registration onChange(Runnable listener);
}
