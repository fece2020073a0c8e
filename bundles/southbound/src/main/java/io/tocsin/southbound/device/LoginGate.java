package io.tocsin.southbound.device;

import io.tocsin.api.Registration;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.settings.LoginSettings;
import io.tocsin.southbound.ssh.ConnectionFailure;
import io.tocsin.southbound.ssh.DeviceHostKey;
import io.tocsin.southbound.ssh.LoginCredentials;
import io.tocsin.southbound.ssh.SshConnection;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes the logins of one {@link ConnectionKeeper} obey the {@link LoginThrottle}. While it has to wait, it watches the
 * files that hold the secret, so that a corrected one is tried at once. It is used on the device's executor.
 */
final class LoginGate {
    private static final Duration WAIT_POLL_INTERVAL = Duration.ofSeconds(1);
    private static final Duration OTHERS_POLL_INTERVAL = Duration.ofMillis(50);

    /** A device may drop the connection in place of a refusal. Once may be an outage; this often counts as refusal. */
    private static final int MAX_UNANSWERED_LOGINS = 2;

    /**
     * A secret as it was read for one connection.
     *
     * @param fileTimes when its files were last changed
     */
    record Secret(List<Instant> fileTimes, LoginCredentials credentials) {
        /** Reads the files, and therefore blocks. */
        static Secret load(LoginSettings login) throws ConnectionFailure {
            return new Secret(LoginCredentials.modificationTimes(login), LoginCredentials.load(login));
        }
    }

    private final CollectorContext context;
    private final DeviceSettings settings;
    private final SerialExecutor executor;
    private Instant configured;
    private LoginThrottle.@Nullable Member member;
    private @Nullable Registration poll;
    private String identity = "";
    private List<Instant> fileTimes = List.of();
    private @Nullable ConnectionFailure refusal;
    private int unansweredLogins;
    private boolean passwordMethodFirst;

    LoginGate(CollectorContext context, DeviceSettings settings, SerialExecutor executor) {
        this.context = context;
        this.settings = settings;
        this.executor = executor;
        this.configured = now();
    }

    /** Says whether the last login was refused, or was held back because others were. */
    boolean isRefused() {
        return refusal != null;
    }

    /** Says whether a login would be held back now. */
    boolean mustWait() {
        return member != null && member.mustWait(now());
    }

    /** Runs the task now, or as soon as a login would be allowed. */
    void whenAllowed(Runnable connect) {
        cancelPoll();
        if (!mustWait()) {
            connect.run();
        } else {
            poll = executor.schedule(WAIT_POLL_INTERVAL, () -> checkFiles(connect));
        }
    }

    /**
     * Checks the host key and reads the secret, off the executor, and then logs in.
     *
     * @param untrustedKeyTypes gains the type of a key that is not trusted
     */
    void verifyAndLogIn(SshConnection connection, DeviceHostKey key, Set<String> untrustedKeyTypes) {
        HostKeyVerifier hostKeys = new HostKeyVerifier(context.log().state(), settings);
        executor.offload(
                context.threads().blocking(),
                () -> {
                    hostKeys.check(key);
                    hostKeys.remember(key);
                    return Secret.load(settings.login());
                },
                secret -> logIn(connection, secret),
                cause -> {
                    // The trusted key may be of another type, so ask for this type last. Start over once all were seen.
                    if (!untrustedKeyTypes.add(key.type())) {
                        untrustedKeyTypes.clear();
                    }
                    connection.fail(ConnectionFailure.of("cannot log in", cause, ""));
                });
    }

    /** Logs in on a connection whose host key is trusted, or fails that connection if the login has to wait. */
    void logIn(SshConnection connection, Secret secret) {
        if (connection.isClosed()) {
            return;
        }
        LoginCredentials credentials = secret.credentials();
        switch (memberFor(secret).begin(now())) {
            case PROCEED ->
                connection.logIn(
                        credentials, passwordMethodFirst, settings.endpoint().keepalive());
            case AWAIT_OTHERS -> poll = executor.schedule(OTHERS_POLL_INTERVAL, () -> logIn(connection, secret));
            case WAIT -> {
                if (refusal == null) {
                    refusal = new ConnectionFailure(
                            "authentication was refused for " + credentials
                                    + " by other devices; this one waits its turn, so that the account is not locked",
                            "");
                }
                connection.fail(new ConnectionFailure(refusal.getMessage(), refusal.advice()));
            }
        }
    }

    void accepted() {
        refusal = null;
        unansweredLogins = 0;
        if (member != null) {
            member.accepted(now());
        }
    }

    /**
     * Takes note of a failed connection.
     *
     * @param awaitedVerdict whether the secret had been offered on it, and not accepted
     */
    void failed(ConnectionFailure failure, boolean awaitedVerdict) {
        boolean refused = failure.isLoginRefused() || (awaitedVerdict && ++unansweredLogins >= MAX_UNANSWERED_LOGINS);
        if (refused && member != null) {
            refusal = failure;
            // A device may list both password methods, and accept only one.
            passwordMethodFirst = !passwordMethodFirst;
            member.refused(now());
        }
    }

    /** Stops waiting, and gives up any login that is under way. Refusals are remembered. */
    void cancel() {
        cancelPoll();
        if (member != null) {
            member.abandon();
        }
    }

    /** Forgets all refusals, so that the next login is treated like that of a newly configured device. */
    void reset() {
        configured = now();
        leave();
    }

    /** Gives up the place among the connections that share the login. */
    void leave() {
        if (member != null) {
            member.leave();
        }
        member = null;
        refusal = null;
    }

    private LoginThrottle.Member memberFor(Secret secret) {
        String offered = secret.credentials().identity();
        if (!offered.equals(identity) || (refusal != null && !secret.fileTimes().equals(fileTimes))) {
            leave();
        }
        identity = offered;
        fileTimes = secret.fileTimes();
        if (member == null) {
            // All devices that share a changed file get the same time, and so count as one fleet.
            Instant changed = fileTimes.stream()
                    .filter(time -> time.isAfter(configured) && time.isBefore(now()))
                    .max(Instant::compareTo)
                    .orElse(configured);
            member = context.logins().join(identity, changed);
        }
        return member;
    }

    private void checkFiles(Runnable connect) {
        Registration thisPoll = poll;
        Consumer<List<Instant>> decide = times -> {
            if (Objects.equals(poll, thisPoll)) {
                if (!times.equals(fileTimes)) {
                    leave();
                }
                whenAllowed(connect);
            }
        };
        executor.offload(
                context.threads().blocking(),
                () -> LoginCredentials.modificationTimes(settings.login()),
                decide,
                unreadable -> decide.accept(fileTimes));
    }

    private void cancelPoll() {
        if (poll != null) {
            poll.close();
            poll = null;
        }
    }

    private Instant now() {
        return context.clock().instant();
    }
}
