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

/** Finds a cut cable by SSH requests that need an answer. An RPC would not do: few devices take one when subscribed. */
final class SshKeepalive {
    private static final String REQUEST = "keepalive@openssh.com";
    private static final int UNANSWERED_ALLOWED = 2;

    private final Session session;
    private final Duration interval;
    private final BooleanSupplier heard;
    private final Consumer<ConnectionFailure> dead;
    private final ResettableTimer alarm;
    private int unanswered;

    /**
     * Starts watching, unless the interval is zero.
     *
     * @param heard whether anything has come since it was last asked, or could have but for a pause in reading
     */
    SshKeepalive(
            Session session,
            SerialExecutor strand,
            Duration interval,
            BooleanSupplier heard,
            Consumer<ConnectionFailure> dead) {
        this.session = session;
        this.interval = interval;
        this.heard = heard;
        this.dead = dead;
        this.alarm = strand.timer(this::check);
        if (!interval.isZero()) {
            alarm.set(interval);
        }
    }

    void stop() {
        alarm.cancel();
    }

    private void check() {
        alarm.set(interval);
        if (heard.getAsBoolean()) {
            unanswered = 0;
        } else if (unanswered++ < UNANSWERED_ALLOWED) {
            ask();
        } else {
            String silence = UnitParser.format(interval.multipliedBy(UNANSWERED_ALLOWED));
            dead.accept(new ConnectionFailure("the device has answered no keepalive for " + silence, ""));
        }
    }

    private void ask() {
        Buffer request = session.createBuffer(SshConstants.SSH_MSG_GLOBAL_REQUEST);
        request.putString(REQUEST);
        request.putBoolean(true);
        try {
            session.request(request, REQUEST, (command, reply) -> {});
        } catch (IOException e) {
            dead.accept(ConnectionFailure.of("the connection was lost", e, ""));
        }
    }
}
