package io.tocsin.southbound.netconf;

import io.tocsin.internal.request.DeviceRequestException;
import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.southbound.resume.Arrival;
import io.tocsin.southbound.settings.SessionLimits;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import org.w3c.dom.Element;

/** A session that subscribes to nothing, and carries the requests of other parts of Tocsin one at a time. */
public final class RequestSession extends ClientSession {
    private final Runnable onReady;

    /** Creates a session that runs {@code onReady} once the hellos have been exchanged. */
    public RequestSession(SessionLimits limits, Instant now, Output output, Runnable onReady) {
        super(limits, now, output);
        this.onReady = onReady;
    }

    /** Sends a request. If no usable reply comes, neither callback is called and the session ends. */
    public void request(
            String operation, Instant time, Consumer<Element> onReply, Consumer<DeviceRequestException> onRefusal) {
        tick(time);
        call(rpc -> rpc.raw(operation), reply -> {
            Optional<DeviceRefusal> refusal = reply.flatMap(DeviceRefusal::in);
            if (reply.isEmpty()) {
                fail("the device did not answer within " + replyTimeout());
            } else if (refusal.isPresent()) {
                onRefusal.accept(new DeviceRequestException(
                        DeviceRequestException.Kind.REFUSED, refusal.get().text()));
            } else {
                onReply.accept(reply.get());
            }
        });
        output().deadlineChanged();
    }

    @Override
    void onHello(Hello device) {
        onReady.run();
    }

    /** A message that cannot be read was most likely the reply, so there is no point in waiting for another. */
    @Override
    void onNotification(Arrival arrival) {
        if (arrival.message() instanceof NetconfMessage.Malformed malformed) {
            fail("the reply cannot be read: " + malformed.reason());
        }
    }
}
