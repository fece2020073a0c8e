package io.tocsin.southbound.device;

import io.tocsin.internal.request.DeviceRequestException;
import io.tocsin.internal.request.DeviceRequestException.Kind;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.southbound.netconf.DeviceWorkarounds;
import io.tocsin.southbound.netconf.RequestSession;
import io.tocsin.southbound.netconf.SessionEnd;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.ssh.ConnectionFailure;
import io.tocsin.southbound.ssh.DeviceHostKey;
import io.tocsin.southbound.ssh.SshAlgorithms;
import io.tocsin.southbound.ssh.SshConnection;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/**
 * Sends the requests for one device, one at a time, on a connection that exists only while there are some. It has an
 * executor of its own, so reading a large reply holds up no event. Any thread may call the package-private methods.
 *
 * <p>A device that calls home cannot be dialled, so its requests use a further channel and the device's executor. That
 * channel stays open, because closing one corrupts the connection on some devices.
 *
 * <p>Some devices end one session when another begins, or hang up on a request. So when a subscription is lost during
 * requests, further ones are put off, for longer each time.
 */
final class RequestConnection implements SshConnection.Listener, SessionDriver.Owner {
    private static final int MAX_WAITING_REQUESTS = 64;
    private static final Duration IDLE_TIMEOUT = Duration.ofSeconds(2);

    /** A subscription that is lost this soon after a request may have been lost because of it. */
    private static final Duration SUSPICION_WINDOW = Duration.ofSeconds(3);

    /** The first coincidence is usually an ordinary outage. */
    private static final List<Duration> PAUSES_AFTER_LOSS =
            List.of(Duration.ofSeconds(5), Duration.ofMinutes(1), Duration.ofHours(1), Duration.ofDays(1));

    private record Request(String operation, CompletableFuture<Element> reply) {}

    private final CollectorContext context;
    private final DeviceSettings settings;
    private final DeviceWorkarounds subscriptionWorkarounds;
    private final SerialExecutor executor;
    private final LoginGate logins;
    private final ResettableTimer idleTimer;
    private final Deque<Request> waiting = new ArrayDeque<>();
    private final Set<String> untrustedKeyTypes = new HashSet<>();
    private @Nullable SshConnection callHome;
    private @Nullable SshConnection connection;
    private @Nullable SessionDriver driver;
    private @Nullable RequestSession session;
    private @Nullable Request sent;
    private Instant lastActivity = Instant.MIN;
    private Instant pausedUntil = Instant.MIN;
    private int suspectLosses;
    private boolean allowed;

    RequestConnection(
            CollectorContext context,
            DeviceSettings settings,
            DeviceWorkarounds subscriptionWorkarounds,
            SerialExecutor deviceExecutor) {
        this.context = context;
        this.settings = settings;
        this.subscriptionWorkarounds = subscriptionWorkarounds;
        this.executor = settings.endpoint().callsHome()
                ? deviceExecutor
                : context.threads()
                        .newSerialExecutor(cause ->
                                abort(ConnectionFailure.unexpected(cause).getMessage()));
        this.logins = new LoginGate(context, settings, executor);
        this.idleTimer = executor.timer(() -> abort("there are no more requests"));
    }

    CompletableFuture<Element> call(String operation) {
        Request request = new Request(operation, new CompletableFuture<>());
        executor.execute(() -> whyNotNow().ifPresentOrElse(reason -> fail(request, Kind.NOT_SENT, reason), () -> {
            waiting.add(request);
            proceed();
        }));
        return request.reply();
    }

    /** The subscriptions stand, and the first of them are on this connection. */
    void allow(@Nullable SshConnection mainConnection) {
        executor.execute(() -> {
            allowed = true;
            callHome = settings.endpoint().callsHome() ? mainConnection : null;
        });
    }

    void subscriptionLost() {
        executor.execute(() -> {
            if (sent != null || !waiting.isEmpty() || now().isBefore(lastActivity.plus(SUSPICION_WINDOW))) {
                pausedUntil =
                        now().plus(PAUSES_AFTER_LOSS.get(Math.min(suspectLosses++, PAUSES_AFTER_LOSS.size() - 1)));
            } else if (!now().isBefore(pausedUntil)) {
                // The device loses subscriptions with no help from us.
                suspectLosses = 0;
            }
            forbid("the device has lost a subscription");
        });
    }

    void stop() {
        executor.execute(() -> {
            forbid("the device is no longer collected");
            logins.leave();
        });
    }

    @Override
    public void keyExchanged(DeviceHostKey key) {
        if (connection != null) {
            logins.verifyAndLogIn(connection, key, untrustedKeyTypes);
        }
    }

    @Override
    public void loggedIn() {
        logins.accepted();
        if (connection != null) {
            openSession(connection);
        }
    }

    @Override
    public void failed(ConnectionFailure failure) {
        logins.failed(failure, connection != null && connection.awaitsLoginVerdict());
        abort(failure.getMessage());
    }

    @Override
    public Optional<String> command() {
        return settings.endpoint().command();
    }

    /** Returns a copy, so that a failed request does not change how the subscriptions speak to the device. */
    @Override
    public DeviceWorkarounds workarounds() {
        return subscriptionWorkarounds.copy();
    }

    @Override
    public void ended(SessionEnd sessionEnd, boolean helloReceived) {
        if (driver != null) {
            driver = null;
            abort(sessionEnd.reason());
        }
    }

    private Optional<String> whyNotNow() {
        if (!allowed) {
            return Optional.of("the device is not subscribed to");
        }
        if (now().isBefore(pausedUntil)) {
            return Optional.of(
                    "a subscription was lost during earlier requests, so there are none until " + pausedUntil);
        }
        if (connection == null && logins.mustWait()) {
            return Optional.of("a further login was refused, and the next has to wait");
        }
        return waiting.size() < MAX_WAITING_REQUESTS
                ? Optional.empty()
                : Optional.of(MAX_WAITING_REQUESTS + " requests are waiting already");
    }

    private void proceed() {
        idleTimer.cancel();
        if (sent != null) {
            return;
        }
        if (waiting.isEmpty()) {
            if (callHome == null) {
                idleTimer.set(IDLE_TIMEOUT);
            }
        } else if (session != null && session.hasReceivedHello()) {
            send(session, waiting.remove());
        } else if (driver == null && callHome != null) {
            openSession(callHome);
        } else if (driver == null && connection == null) {
            SshAlgorithms algorithms = new SshAlgorithms(settings.endpoint().legacyAlgorithms(), untrustedKeyTypes);
            connection = new SshConnection(context.sshRuntime(), algorithms, executor, this);
            connection.connectToDevice(settings.endpoint());
        }
    }

    private void openSession(SshConnection loggedIn) {
        if (loggedIn.isClosed()) {
            abort("the connection was lost");
            return;
        }
        driver = new SessionDriver(
                loggedIn,
                executor,
                context,
                (time, output) -> {
                    session = new RequestSession(settings.limits(), time, output, this::proceed);
                    return session;
                },
                this);
    }

    private void send(RequestSession ready, Request request) {
        sent = request;
        ready.request(
                request.operation(),
                now(),
                reply -> answered(() -> request.reply().complete(reply)),
                refusal -> answered(() -> request.reply().completeExceptionally(refusal)));
    }

    private void answered(Runnable completion) {
        sent = null;
        lastActivity = now();
        completion.run();
        proceed();
    }

    private void forbid(String reason) {
        allowed = false;
        callHome = null;
        abort(reason);
    }

    /** Closes the session and the connection, and fails every request. */
    private void abort(String reason) {
        SessionDriver ending = driver;
        if (ending != null || connection != null || sent != null || !waiting.isEmpty()) {
            lastActivity = now();
        }
        driver = null;
        session = null;
        idleTimer.cancel();
        logins.cancel();
        if (ending != null) {
            ending.end(SessionEnd.done(reason));
        }
        if (connection != null) {
            connection.closeGracefully();
            connection = null;
        }
        if (sent != null) {
            fail(sent, Kind.UNANSWERED, reason);
            sent = null;
        }
        while (!waiting.isEmpty()) {
            fail(waiting.remove(), Kind.NOT_SENT, reason);
        }
    }

    private static void fail(Request request, Kind kind, String reason) {
        request.reply().completeExceptionally(new DeviceRequestException(kind, reason));
    }

    private Instant now() {
        return context.clock().instant();
    }
}
