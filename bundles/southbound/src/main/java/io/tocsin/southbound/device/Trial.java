package io.tocsin.southbound.device;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.southbound.netconf.Ending;
import io.tocsin.southbound.netconf.Inspection;
import io.tocsin.southbound.run.Strand;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.settings.Endpoint;
import io.tocsin.southbound.ssh.Algorithms;
import io.tocsin.southbound.ssh.Credentials;
import io.tocsin.southbound.ssh.HostKey;
import io.tocsin.southbound.ssh.Link;
import io.tocsin.southbound.ssh.LinkFailure;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tries a device on a connection of its own, and reports each step on the thread that asked. */
final class Trial implements Link.Listener, Conversation.Owner {
    private static final List<String> STEPS = List.of("connect", "host key", "login", "hello", "streams");
    private static final int DISCOVERY_FORMS = 3;

    private final Shared shared;
    private final DeviceSettings settings;
    private final Strand strand;
    private final Link link;
    private final BlockingQueue<DeviceTestStep> outcomes = new LinkedBlockingQueue<>(STEPS.size() + 1);
    private String login = "";
    private int step;
    private @Nullable Conversation conversation;

    Trial(Shared shared, DeviceSettings settings) {
        this.shared = shared;
        this.settings = settings;
        this.strand = new Strand(shared.threads());
        this.link =
                new Link(shared.edge(), new Algorithms(settings.endpoint().legacyAlgorithms(), Set.of()), strand, this);
    }

    void run(DeviceStatus status, boolean listening, Consumer<DeviceTestStep> steps) throws InterruptedException {
        Endpoint endpoint = settings.endpoint();
        steps.accept(new DeviceTestStep("configuration", true, endpoint.address() + " as " + settings.login(), ""));
        if (endpoint.callsHome()) {
            steps.accept(judgeCaller(status, listening));
            return;
        }
        Duration longest =
                endpoint.loginTimeout().plus(settings.limits().patience().multipliedBy(DISCOVERY_FORMS + 1));
        strand.execute(() -> link.dial(endpoint));
        try {
            for (String name : STEPS) {
                DeviceTestStep outcome = outcomes.poll(longest.toMillis(), TimeUnit.MILLISECONDS);
                steps.accept(outcome != null ? outcome : new DeviceTestStep(name, false, "Tocsin has stopped", ""));
                if (outcome == null || !outcome.passed()) {
                    return;
                }
            }
        } finally {
            strand.execute(this::close);
        }
    }

    @Override
    public void connected() {
        passed(settings.endpoint().address());
    }

    @Override
    public void keyExchanged(HostKey key) {
        strand.lookUp(
                () -> new HostKeys(shared.log().state(), settings).check(key),
                trust -> {
                    passed(key.fingerprint() + " (" + key.type() + "), " + trust);
                    strand.lookUp(() -> Credentials.load(settings.login()), this::logIn, this::giveUp);
                },
                this::giveUp);
    }

    @Override
    public void loggedIn() {
        passed(login);
        conversation = new Conversation(
                link, strand, shared, (now, output) -> new Inspection(settings, now, this::report, output), this);
    }

    @Override
    public void failed(LinkFailure failure) {
        if (step < STEPS.size()) {
            report(new DeviceTestStep(STEPS.get(step), false, failure.getMessage(), failure.advice()));
        }
    }

    @Override
    public void ended(Ending ending, boolean greeted) {
        failed(new LinkFailure(ending.reason(), "Check that NETCONF is enabled on this port, and for this user."));
    }

    private void close() {
        if (conversation != null) {
            conversation.closed("the test is over");
        }
        link.close();
    }

    private void logIn(Credentials credentials) {
        login = credentials.toString();
        link.logIn(credentials, Duration.ZERO);
    }

    private void giveUp(Exception cause) {
        link.fail(LinkFailure.of("cannot log in", cause, ""));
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

    /** Tocsin cannot connect to a device that calls home, so it tells how the last call went. */
    private static DeviceTestStep judgeCaller(DeviceStatus status, boolean listening) {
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
