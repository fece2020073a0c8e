package io.tocsin.simulator;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Future;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/** One subscription of a session. It sends when the session has room, and so needs no queue. */
abstract class DeviceSubscription {
    /** IOS-XE hands out ids above the largest signed 32-bit integer. */
    private static final long FIRST_IOS_XE_ID = 1L << 31;

    final DeviceAgent agent;
    final AgentSession session;
    final DeviceDialect dialect;
    final long id;
    final NotificationFormat format;

    private boolean suspended;
    private @Nullable Future<?> alarm;

    DeviceSubscription(DeviceAgent agent, AgentSession session, DeviceDialect dialect) {
        this.agent = agent;
        this.session = session;
        this.dialect = dialect;
        format = new NotificationFormat(agent.profile());
        id = agent.nextId() + (dialect == DeviceDialect.IOS_XE ? FIRST_IOS_XE_ID : 0);
    }

    /** Sends what is due, as far as there is room. */
    abstract void sendDue();

    /** Forgets what happened during a suspension. */
    abstract void skipMissed();

    /** The number of the next log entry that it needs. */
    long cursor() {
        return Long.MAX_VALUE;
    }

    /** A top-level node of the datastore has been replaced or removed. */
    void changed(QName node) {}

    final void advance() {
        if (!suspended) {
            sendDue();
        }
    }

    final void suspend() {
        if (dialect != DeviceDialect.RFC_5277 && !suspended) {
            advance();
            suspended = true;
            announce("subscription-suspended", "insufficient-resources");
        }
    }

    final void resume() {
        if (suspended) {
            suspended = false;
            skipMissed();
            announce("subscription-resumed", "");
        }
    }

    final void terminate() {
        advance();
        complete("no-such-subscription");
    }

    /** Ends the subscription and says so, where its dialect has a way to. */
    final void complete(String reason) {
        if (!session.feeds().contains(this)) {
            return;
        }
        if (dialect == DeviceDialect.RFC_5277) {
            announce("notificationComplete", "");
        } else if (!reason.isEmpty()) {
            announce("subscription-terminated", reason);
        }
        end();
    }

    final void end() {
        cancelAlarm();
        session.feeds().remove(this);
        agent.wakeAll();
    }

    /** Has {@link #sendDue} called after a while, in place of any earlier such wish. */
    final void wakeAfter(Duration delay) {
        cancelAlarm();
        alarm = agent.timer(
                delay.compareTo(Duration.ofDays(1)) > 0 ? Duration.ofDays(1).toNanos() : delay.toNanos(),
                session::wake);
    }

    final String idLeaf() {
        return dialect == DeviceDialect.IOS_XE ? "subscription-id" : "id";
    }

    /** Sends a control notification. */
    final void announce(String name, String reason) {
        XmlWriter xml = new XmlWriter();
        switch (dialect) {
            case RFC_5277 -> xml.start(Namespaces.NETMOD_NOTIFICATION, name);
            case RFC_8639 ->
                xml.start(Namespaces.SUBSCRIBED_NOTIFICATIONS, name).leaf(idLeaf(), id);
            case IOS_XE -> xml.start(Namespaces.EVENT_NOTIFICATIONS, name).leaf(idLeaf(), id);
        }
        sendNotification(reason.isEmpty() ? xml : xml.leaf("reason", reason));
        session.wake();
    }

    /** Sends a notification with this content and the device's present time. */
    final void sendNotification(XmlWriter content) {
        Instant now = agent.now();
        session.send(
                format.apply(Notifications.start(now).raw(content.toString()).toBytes(), now));
    }

    private void cancelAlarm() {
        if (alarm != null) {
            alarm.cancel(false);
        }
    }
}
