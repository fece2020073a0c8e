package io.tocsin.southbound.ssh;

import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.Failures;

/** Describes why a connection ended or could not be made. The message is one printable line and holds no secret. */
public final class ConnectionFailure extends Exception {
    private static final long serialVersionUID = 1L;
    private static final int MAX_MESSAGE_LENGTH = 2_000;

    private final String advice;
    private final boolean loginRefused;

    /**
     * Creates a failure.
     *
     * @param advice what the operator can do, as a sentence; may be empty
     */
    public ConnectionFailure(String reason, String advice) {
        this(reason, advice, false);
    }

    private ConnectionFailure(String reason, String advice, boolean loginRefused) {
        super(Texts.printable(Texts.shorten(reason, MAX_MESSAGE_LENGTH)), null, false, false);
        this.advice = advice;
        this.loginRefused = loginRefused;
    }

    static ConnectionFailure refusedLogin(String reason, String advice) {
        return new ConnectionFailure(reason, advice, true);
    }

    /** Says whether the device turned the credentials down, so that another try may help to lock the account. */
    public boolean isLoginRefused() {
        return loginRefused;
    }

    /** Describes the cause after {@code what}. A cause that is already a connection failure is returned as it is. */
    public static ConnectionFailure of(String what, Throwable cause, String advice) {
        if (cause instanceof ConnectionFailure known) {
            return known;
        }
        String message = cause.getMessage();
        return new ConnectionFailure(
                what + ": " + (message != null ? message : cause.getClass().getSimpleName()), advice);
    }

    /** Describes what a task threw that none should, by its root cause. */
    public static ConnectionFailure unexpected(Throwable cause) {
        return new ConnectionFailure(
                "unexpected error: " + Failures.rootCause(cause), "Karaf's log has the stack trace.");
    }

    public String advice() {
        return advice;
    }

    @Override
    public String getMessage() {
        return String.valueOf(super.getMessage());
    }
}
