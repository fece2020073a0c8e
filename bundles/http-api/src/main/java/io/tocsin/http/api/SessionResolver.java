package io.tocsin.http.api;

import java.util.Optional;

/**
 * Recognises a user who logged in earlier, such as by a cookie. The server asks each such service about a request that
 * has no {@code Authorization} header.
 */
public interface SessionResolver {
    /** Returns the user of the call's session, if it has one. It must not block. */
    Optional<HttpUser> resolve(HttpCall call);
}
