package io.tocsin.internal.request;

import io.tocsin.api.Registration;
import java.util.concurrent.CompletableFuture;
import org.w3c.dom.Element;

/**
 * The service that sends requests to the devices that this node collects from. Events always come first: requests use a
 * connection of their own, which is made only while a subscription stands and is given up when one fails. A device that
 * calls home gets a further channel on its connection instead. Any thread may call any method, and none blocks.
 */
public interface DeviceRequests {
    /** Tells the listener of each device that is connected now, and of all later changes. */
    Registration listen(DeviceListener listener);

    /**
     * Sends a request. A device gets one at a time, in order. The connection is made on demand, shared by all callers,
     * and closed soon after the last reply.
     *
     * @param operation the XML of the element inside {@code <rpc>}, which declares its own namespace
     * @return the {@code <rpc-reply>}, or a {@link DeviceRequestException}. It completes within a bounded time, on a
     *     thread that must not be blocked.
     */
    CompletableFuture<Element> call(String device, String operation);
}
