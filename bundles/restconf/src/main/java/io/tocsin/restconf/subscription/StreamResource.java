package io.tocsin.restconf.subscription;

import io.tocsin.api.SubscriptionRequest;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.restconf.message.Encoding;
import io.tocsin.restconf.message.RestconfException;
import io.tocsin.restconf.message.RestconfRequest;
import io.tocsin.servercore.subscription.PublisherContext;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Serves the two kinds of resource that are Server-Sent Events: event streams, and the URIs of dynamic subscriptions. */
public final class StreamResource {
    private static final String EVENT_STREAM = "text/event-stream";

    private final PublisherContext publisher;
    private final ReceiverTable receivers;

    public StreamResource(PublisherContext publisher, ReceiverTable receivers) {
        this.publisher = publisher;
        this.receivers = receivers;
    }

    /** Serves {@code NAME/ENCODING}. A slash in the name may also come unescaped, since some proxies unescape it. */
    public void getStream(RestconfRequest request, List<String> path) {
        if (path.size() < 2) {
            throw request.notFound();
        }
        Encoding encoding = Encoding.ofLabel(path.get(path.size() - 1)).orElseThrow(request::notFound);
        Map<String, String> parameters = request.parameters("filter", "start-time", "stop-time");
        request.requireAccepted(EVENT_STREAM);
        SubscriptionRequest wanted =
                withTimes(SubscriptionRequest.of(String.join("/", path.subList(0, path.size() - 1))), parameters);
        String filter = parameters.get("filter");
        if (filter != null) {
            wanted = wanted.filter(publisher.filterXml().xpath(filter, Map.of()));
        }
        receivers.addStream(request, encoding).open(request.call(), wanted);
    }

    /** Serves the URI of a subscription. That of another user is as good as absent. */
    public void getSubscription(RestconfRequest request, String token) {
        request.parameters();
        SubscriptionReceiver receiver = receivers
                .byToken(request.call().user().name(), token)
                .orElseThrow(
                        () -> RestconfException.notFound(
                                "you have no subscription at this URI; it may have ended, or not been fetched within fetch.timeout"));
        request.requireAccepted(EVENT_STREAM);
        receiver.run(request.call(), () -> receiver.fetch(request), () -> {});
    }

    /** Applies the times, with the checks of RFC 8040 sections 4.8.7 and 4.8.8. */
    private SubscriptionRequest withTimes(SubscriptionRequest request, Map<String, String> parameters) {
        Optional<Instant> start = time(parameters, "start-time");
        Optional<Instant> stop = time(parameters, "stop-time");
        if (start.isEmpty()) {
            if (stop.isPresent()) {
                throw RestconfException.invalid("stop-time needs a start-time");
            }
            return request;
        }
        String startText = "start-time " + Rfc3339.format(start.get());
        Instant now = publisher.clock().instant();
        if (start.get().isAfter(now)) {
            throw RestconfException.invalid(startText + " is later than the server's time, " + Rfc3339.format(now));
        }
        if (stop.isPresent() && !stop.get().isAfter(start.get())) {
            throw RestconfException.invalid(
                    "stop-time " + Rfc3339.format(stop.get()) + " is not later than " + startText);
        }
        return stop.map(request::until).orElse(request).since(start.get());
    }

    private static Optional<Instant> time(Map<String, String> parameters, String name) {
        return Optional.ofNullable(parameters.get(name))
                .map(text -> Rfc3339.parse(text)
                        .orElseThrow(() -> RestconfException.invalid(name + " " + Texts.quote(text)
                                + " is not a time of RFC 3339, such as 2026-01-31T08:00:00Z")));
    }
}
