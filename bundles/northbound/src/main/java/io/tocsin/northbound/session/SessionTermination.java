package io.tocsin.northbound.session;

import java.util.Optional;

/**
 * Why a session ended.
 *
 * @param reason a {@code termination-reason} of RFC 6470
 * @param killedBy the session that killed it, if one did
 */
record SessionTermination(String reason, Optional<Long> killedBy) {
    static final SessionTermination CLOSED = new SessionTermination("closed", Optional.empty());
    static final SessionTermination DROPPED = new SessionTermination("dropped", Optional.empty());
    static final SessionTermination TIMEOUT = new SessionTermination("timeout", Optional.empty());
    static final SessionTermination BAD_HELLO = new SessionTermination("bad-hello", Optional.empty());
    static final SessionTermination OTHER = new SessionTermination("other", Optional.empty());

    static SessionTermination killed(Optional<Long> by) {
        return new SessionTermination("killed", by);
    }

    boolean isKill() {
        return reason.equals("killed");
    }
}
