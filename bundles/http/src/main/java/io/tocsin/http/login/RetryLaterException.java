package io.tocsin.http.login;

import io.tocsin.http.api.HttpException;

/** Refuses a login for a known time, which the client is told in {@code Retry-After}. */
public final class RetryLaterException extends HttpException {
    private static final long serialVersionUID = 1L;

    private final long seconds;

    RetryLaterException(long seconds) {
        super(429, "too many wrong passwords; try again in " + seconds + " s");
        this.seconds = seconds;
    }

    public long seconds() {
        return seconds;
    }
}
