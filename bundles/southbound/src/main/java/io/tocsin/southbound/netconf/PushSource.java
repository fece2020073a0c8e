package io.tocsin.southbound.netconf;

import io.tocsin.protocol.event.Message;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.southbound.resume.Arrival;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.settings.Dialect;
import io.tocsin.southbound.settings.PushSettings;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A YANG-Push subscription (RFC 8641). It has nothing to resume: each new one starts with the whole state. */
public record PushSource(PushSettings push, DeviceSettings settings, Consumer<Arrival> updates) implements Source {
    @Override
    public String name() {
        return push.feedName();
    }

    @Override
    public Session open(Instant now, Session.Output output) {
        return new PushSession(now, output);
    }

    @Override
    public Optional<String> checkpoint() {
        return Optional.empty();
    }

    private final class PushSession extends Session {
        private final StateChanges changes = new StateChanges();

        PushSession(Instant now, Output output) {
            super(settings.limits(), now, output);
        }

        @Override
        void greeted(Hello device) {
            ask(Dialects.forPush(settings.dialect(), device), null);
        }

        @Override
        void notified(Arrival arrival) {
            if (arrival.message() instanceof Message.Notification event && event.isControl()) {
                changes.whyStopped(event).ifPresent(this::fail);
            } else {
                updates.accept(arrival);
            }
        }

        private void ask(List<Dialect> dialects, @Nullable Refusal earlier) {
            Dialect dialect = dialects.get(0);
            call(rpc -> Operations.push(rpc, dialect, push), reply -> {
                Optional<Refusal> refusal = reply.flatMap(Refusal::in);
                if (reply.isEmpty()) {
                    fail("the device did not answer the subscription within " + patience());
                } else if (refusal.isPresent()) {
                    refused(dialects, earlier == null || earlier.isUnknownOperation() ? refusal.get() : earlier);
                } else {
                    changes.accepted(reply.get()).ifPresentOrElse(this::fail, () -> output().subscribed(dialect));
                }
            });
        }

        private void refused(List<Dialect> dialects, Refusal telling) {
            if (dialects.size() > 1) {
                ask(dialects.subList(1, dialects.size()), telling);
            } else {
                end(telling.ending("the subscription"));
            }
        }
    }
}
