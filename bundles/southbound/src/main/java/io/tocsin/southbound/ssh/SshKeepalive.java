package io.tocsin.southbound.ssh;

import io.tocsin.config.UnitParser;
import io.tocsin.runtime.ResettableTimer;
import io.tocsin.runtime.SerialExecutor;
import java.io.IOException;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.common.session.Session;
import org.apache.sshd.common.util.buffer.Buffer;

/**
 * Detects a dead connection by sending SSH requests that need an answer. A NETCONF request would not do, because few
 * devices accept one during a subscription.
 */
final class SshKeepalive {
    private static final String REQUEST = "keepalive@openssh.com";
    private static final int MAX_UNANSWERED_REQUESTS = 2;

    private final Session session;
    private final Duration interval;
    private final BooleanSupplier activitySinceLastCheck;
    private final Consumer<ConnectionFailure> onFailure;
    private final ResettableTimer timer;
    private int unanswered;

    /**
     * Starts watching the connection, unless the interval is zero.
     *
     * @param activitySinceLastCheck says whether anything has arrived since it was last asked, or might have if reading
     *     had not been paused
     */
    SshKeepalive(
            Session session,
            SerialExecutor executor,
            Duration interval,
            BooleanSupplier activitySinceLastCheck,
            Consumer<ConnectionFailure> onFailure) {
        this.session = session;
        this.interval = interval;
        this.activitySinceLastCheck = activitySinceLastCheck;
        this.onFailure = onFailure;
        this.timer = executor.timer(this::check);
        if (!interval.isZero()) {
            timer.set(interval);
        }
    }

    void stop() {
        timer.cancel();
    }

    private void check() {
        timer.set(interval);
        if (activitySinceLastCheck.getAsBoolean()) {
            unanswered = 0;
        } else if (unanswered++ < MAX_UNANSWERED_REQUESTS) {
            sendRequest();
        } else {
            String silence = UnitParser.format(interval.multipliedBy(MAX_UNANSWERED_REQUESTS));
            onFailure.accept(new ConnectionFailure("the device has answered no keepalive for " + silence, ""));
        }
    }

    private void sendRequest() {
        Buffer request = session.createBuffer(SshConstants.SSH_MSG_GLOBAL_REQUEST);
        request.putString(REQUEST);
        request.putBoolean(true);
        try {
            session.request(request, REQUEST, (command, reply) -> {});
        } catch (IOException e) {
            onFailure.accept(ConnectionFailure.of("the connection was lost", e, ""));
        }
    }
}
