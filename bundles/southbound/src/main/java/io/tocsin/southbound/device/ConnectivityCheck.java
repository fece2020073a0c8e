package io.tocsin.southbound.device;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.SerialExecutor;
import io.tocsin.southbound.netconf.DeviceWorkarounds;
import io.tocsin.southbound.netconf.InspectionSession;
import io.tocsin.southbound.netconf.SessionEnd;
import io.tocsin.southbound.settings.DeviceEndpoint;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.ssh.ConnectionFailure;
import io.tocsin.southbound.ssh.DeviceHostKey;
import io.tocsin.southbound.ssh.LoginCredentials;
import io.tocsin.southbound.ssh.SshAlgorithms;
import io.tocsin.southbound.ssh.SshConnection;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs {@code tocsin:device-test}. It tries a device on a separate connection, and reports each step on the thread that
 * asked.
 */
final class ConnectivityCheck implements SshConnection.Listener, SessionDriver.Owner {
    private static final List<String> STEPS = List.of("connect", "host key", "login", "hello", "streams");
    private static final int DISCOVERY_FORMS = 3;

    private final CollectorContext context;
    private final DeviceSettings settings;
    private final SerialExecutor executor;
    private final SshConnection connection;
    private final DeviceWorkarounds workarounds;
    private final Runnable onLogin;
    private final BlockingQueue<DeviceTestStep> outcomes = new LinkedBlockingQueue<>(STEPS.size() + 1);
    private String login = "";
    private int step;
    private @Nullable SessionDriver sessionDriver;

    /**
     * Prepares a check. It offers the secret once, even while the collector waits after a refusal.
     *
     * @param workarounds what the collector has learned about the device
     * @param onLogin runs if the device accepts the login
     */
    ConnectivityCheck(
            CollectorContext context, DeviceSettings settings, DeviceWorkarounds workarounds, Runnable onLogin) {
        this.workarounds = workarounds;
        this.onLogin = onLogin;
        this.context = context;
        this.settings = settings;
        this.executor = context.threads().newSerialExecutor(cause -> failed(ConnectionFailure.unexpected(cause)));
        this.connection = new SshConnection(
                context.sshRuntime(),
                new SshAlgorithms(settings.endpoint().legacyAlgorithms(), Set.of()),
                executor,
                this);
    }

    void run(DeviceStatus status, boolean listening, Consumer<DeviceTestStep> steps) throws InterruptedException {
        DeviceEndpoint endpoint = settings.endpoint();
        steps.accept(new DeviceTestStep(
                "configuration",
                true,
                endpoint.address() + " as " + settings.login()
                        + command()
                                .map(text -> ", running " + Texts.quote(text))
                                .orElse(""),
                ""));
        if (endpoint.callsHome()) {
            steps.accept(checkCallHome(status, listening));
            return;
        }
        Duration stepTimeout =
                endpoint.loginTimeout().plus(settings.limits().replyTimeout().multipliedBy(DISCOVERY_FORMS + 1));
        executor.execute(() -> connection.connectToDevice(endpoint));
        try {
            for (String name : STEPS) {
                DeviceTestStep outcome = outcomes.poll(stepTimeout.toMillis(), TimeUnit.MILLISECONDS);
                steps.accept(outcome != null ? outcome : new DeviceTestStep(name, false, "Tocsin has stopped", ""));
                if (outcome == null || !outcome.passed()) {
                    return;
                }
            }
        } finally {
            executor.execute(this::close);
        }
    }

    @Override
    public void connected() {
        passed(settings.endpoint().address());
    }

    @Override
    public void keyExchanged(DeviceHostKey key) {
        executor.offload(
                context.threads().blocking(),
                () -> new HostKeyVerifier(context.log().state(), settings).check(key),
                trust -> {
                    passed(key.fingerprint() + " (" + key.type() + "), " + trust);
                    executor.offload(
                            context.threads().blocking(),
                            () -> LoginCredentials.load(settings.login()),
                            this::logIn,
                            this::failLogin);
                },
                this::failLogin);
    }

    @Override
    public void loggedIn() {
        passed(login);
        onLogin.run();
        sessionDriver = new SessionDriver(
                connection,
                executor,
                context,
                (now, output) -> new InspectionSession(settings, now, this::report, output),
                this);
    }

    @Override
    public void failed(ConnectionFailure failure) {
        if (step < STEPS.size()) {
            report(new DeviceTestStep(STEPS.get(step), false, failure.getMessage(), failure.advice()));
        }
    }

    @Override
    public Optional<String> command() {
        return settings.endpoint().command();
    }

    @Override
    public DeviceWorkarounds workarounds() {
        return workarounds;
    }

    @Override
    public void ended(SessionEnd sessionEnd, boolean helloReceived) {
        String advice = command().isPresent()
                ? "Check command, and that this user may run it."
                : "Check that NETCONF is enabled on this port, and for this user. If a command starts it, set command.";
        failed(new ConnectionFailure(sessionEnd.reason(), helloReceived ? InspectionSession.FORMAT_ADVICE : advice));
    }

    private void close() {
        if (sessionDriver != null) {
            sessionDriver.end(SessionEnd.done("the test is over"));
        }
        connection.closeGracefully();
    }

    private void logIn(LoginCredentials credentials) {
        login = credentials.toString();
        connection.logIn(credentials, false, Duration.ZERO);
    }

    private void failLogin(Exception cause) {
        connection.fail(ConnectionFailure.of("cannot log in", cause, ""));
    }

    private void passed(String detail) {
        if (step < STEPS.size()) {
            report(new DeviceTestStep(STEPS.get(step), true, detail, ""));
        }
    }

    private void report(DeviceTestStep outcome) {
        if (step < STEPS.size()) {
            step = outcome.passed() ? step + 1 : STEPS.size();
            outcomes.add(outcome);
        }
    }

    /** Reports how the last call went, because Tocsin cannot connect to a device that calls home. */
    private static DeviceTestStep checkCallHome(DeviceStatus status, boolean listening) {
        if (status.state() == DeviceStatus.State.SUBSCRIBED) {
            return new DeviceTestStep("connect", true, "the device has called home and is subscribed to", "");
        }
        if (!listening) {
            return new DeviceTestStep(
                    "connect", false, "nothing listens for calls home", "Set host in etc/io.tocsin.callhome.cfg.");
        }
        return new DeviceTestStep(
                "connect",
                false,
                status.error().orElse("the device has not called"),
                "Point the device at the listener. Karaf's log shows the host key of a caller that was turned away.");
    }
}
