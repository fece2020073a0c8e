package io.tocsin.internal.status;

import java.util.List;

/** The service of the NETCONF server. */
public interface NetconfSessions {
    /** Where the server listens, as {@code host:port}. */
    String address();

    /** By id. */
    List<SessionStatus> sessions();

    /** Closes a session. False if there is none with that id. */
    boolean kill(long id);
}
