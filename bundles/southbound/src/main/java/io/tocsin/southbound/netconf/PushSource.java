package io.tocsin.southbound.netconf;

import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.southbound.resume.Arrival;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.settings.PushSettings;
import io.tocsin.southbound.settings.SubscriptionDialect;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A YANG-Push subscription (RFC 8641). It has no checkpoint, because each new subscription starts with the whole state.
 */
public record PushSource(PushSettings push, DeviceSettings settings, Consumer<Arrival> updates)
        implements SubscriptionSource {
    @Override
    public String name() {
        return push.feedName();
    }

    @Override
    public ClientSession open(Instant now, ClientSession.Output output) {
        return new PushSession(now, output);
    }

    @Override
    public Optional<String> checkpoint() {
        return Optional.empty();
    }

    private final class PushSession extends ClientSession {
        private final ControlNotifications controlNotifications = new ControlNotifications();

        private PushSettings withModulePrefixes = push;

        PushSession(Instant now, Output output) {
            super(settings.limits(), now, output);
        }

        @Override
        void onHello(Hello device) {
            withModulePrefixes = ModulePrefixes.declare(push, device);
            request(DialectOrder.forPush(settings.dialect(), device), null);
        }

        @Override
        void onNotification(Arrival arrival) {
            if (arrival.message() instanceof NetconfMessage.Notification event && event.isControl()) {
                controlNotifications.whyStopped(event).ifPresent(this::fail);
            } else {
                updates.accept(arrival);
            }
        }

        private void request(List<SubscriptionDialect> dialects, @Nullable DeviceRefusal earlier) {
            SubscriptionDialect dialect = dialects.get(0);
            // IOS-XE wants the modules' own prefixes, undeclared.
            PushSettings request = dialect == SubscriptionDialect.IOS_XE ? push : withModulePrefixes;
            call(rpc -> SubscriptionRequests.push(rpc, dialect, request), reply -> {
                Optional<DeviceRefusal> refusal = reply.flatMap(DeviceRefusal::in);
                if (reply.isEmpty()) {
                    fail("the device did not answer the subscription within " + replyTimeout());
                } else if (refusal.isPresent()) {
                    refused(dialects, earlier == null || earlier.isUnknownOperation() ? refusal.get() : earlier);
                } else {
                    controlNotifications
                            .accepted(reply.get())
                            .ifPresentOrElse(this::fail, () -> output().subscribed(dialect));
                }
            });
        }

        private void refused(List<SubscriptionDialect> dialects, DeviceRefusal refusalToReport) {
            if (dialects.size() > 1) {
                request(dialects.subList(1, dialects.size()), refusalToReport);
            } else {
                String hint = withModulePrefixes.undeclaredPrefixes().stream()
                        .findFirst()
                        .map(prefix -> "; if the device does not know the prefix, set namespace." + prefix)
                        .orElse("");
                end(new DeviceRefusal(refusalToReport.tag(), refusalToReport.text() + hint).ending("the subscription"));
            }
        }
    }
}
