package io.tocsin.internal.status;

import java.util.List;

/** The service through which the NETCONF server reports and closes its sessions. */
public interface NetconfSessions {
    /** Returns the address on which the server listens, as {@code host:port}. */
    String address();

    /** Returns the open sessions, sorted by id. */
    List<SessionStatus> sessions();

    /** Closes a session. Returns false if there is none with that id. */
    boolean kill(long id);
}
