package io.tocsin.southbound.device;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.request.ConnectedDevice;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.ssh.SshConnection;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * Follows a device's subscriptions, and opens the device to requests while they stand. After a subscription is lost, it
 * stays closed until one is accepted again, so that a request never takes a session that events need. It is used on the
 * device's executor.
 */
final class DeviceAnnouncer {
    private static final int MAX_EVENT_TYPES = 256;

    private record EventType(String feed, QName name) {}

    private final DeviceRequestRouter router;
    private final DeviceSettings settings;
    private final RequestConnection requests;
    private final Set<EventType> eventTypes = new HashSet<>();
    private List<String> capabilities = List.of();
    private @Nullable Instant firstHello;
    private int listenersAdded;
    private boolean accepted;
    private boolean announced;

    DeviceAnnouncer(DeviceRequestRouter router, DeviceSettings settings, RequestConnection requests) {
        this.router = router;
        this.settings = settings;
        this.requests = requests;
    }

    void helloReceived(Hello hello, Instant now) {
        if (!announced) {
            capabilities = router.share(hello.capabilities());
            firstHello = firstHello != null ? firstHello : now;
        }
    }

    void subscriptionAccepted() {
        accepted = true;
    }

    /**
     * No subscription is being requested at the moment.
     *
     * @param mainConnection the connection of a device that calls home carries its requests too
     */
    void subscriptionsSettled(@Nullable SshConnection mainConnection) {
        if (accepted && !announced && firstHello != null) {
            announced = true;
            eventTypes.clear();
            requests.allow(mainConnection);
            router.connected(
                    new ConnectedDevice(settings.name(), capabilities, firstHello, settings.fetchSchemas()), requests);
        }
    }

    void subscriptionLost() {
        if (announced) {
            requests.subscriptionLost();
        }
        withdraw();
    }

    void stop() {
        requests.stop();
        withdraw();
    }

    /** Is called for every event, and costs one look-up in a small set. */
    void eventReceived(LogEntry event) {
        if (listenersAdded != router.listenersAdded()) {
            listenersAdded = router.listenersAdded();
            eventTypes.clear();
        }
        if (announced
                && eventTypes.size() < MAX_EVENT_TYPES
                && eventTypes.add(new EventType(event.feed(), event.type()))) {
            router.firstEventOfType(settings.name(), event);
        }
    }

    private void withdraw() {
        accepted = false;
        announced = false;
        firstHello = null;
        router.disconnected(settings.name(), requests);
    }
}
