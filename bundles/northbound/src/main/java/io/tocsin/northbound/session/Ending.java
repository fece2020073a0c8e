package io.tocsin.northbound.session;

import java.util.Optional;

/**
 * Why a session ended.
 *
 * @param reason a {@code termination-reason} of RFC 6470
 * @param killedBy the session that killed it, if one did
 */
record Ending(String reason, Optional<Long> killedBy) {
    static final Ending CLOSED = new Ending("closed", Optional.empty());
    static final Ending DROPPED = new Ending("dropped", Optional.empty());
    static final Ending TIMEOUT = new Ending("timeout", Optional.empty());
    static final Ending BAD_HELLO = new Ending("bad-hello", Optional.empty());
    static final Ending OTHER = new Ending("other", Optional.empty());

    static Ending killed(Optional<Long> by) {
        return new Ending("killed", by);
    }

    boolean isKill() {
        return reason.equals("killed");
    }
}
