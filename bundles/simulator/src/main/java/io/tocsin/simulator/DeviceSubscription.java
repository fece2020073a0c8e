package io.tocsin.simulator;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Future;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/** One subscription of a session. It sends only when the session has room, and so needs no queue of its own. */
abstract class DeviceSubscription {
    /** IOS-XE hands out ids above the largest signed 32-bit integer. */
    private static final long FIRST_IOS_XE_ID = 1L << 31;

    final DeviceAgent agent;
    final AgentSession session;
    final DeviceDialect dialect;
    final long id;
    final NotificationFormat format;

    private boolean suspended;
    private @Nullable Future<?> wakeTimer;

    DeviceSubscription(DeviceAgent agent, AgentSession session, DeviceDialect dialect) {
        this.agent = agent;
        this.session = session;
        this.dialect = dialect;
        format = new NotificationFormat(agent.profile());
        id = agent.nextId() + (dialect == DeviceDialect.IOS_XE ? FIRST_IOS_XE_ID : 0);
    }

    /** Sends the notifications that are due, for as long as the session has room. */
    abstract void sendDue();

    /** Skips whatever happened while the subscription was suspended. */
    abstract void skipMissed();

    /** Returns the number of the next live event that the subscription has to send. */
    long cursor() {
        return Long.MAX_VALUE;
    }

    /** Called when a top-level node of the datastore has been replaced or removed. */
    void nodeChanged(QName node) {}

    final void sendUnlessSuspended() {
        if (!suspended) {
            sendDue();
        }
    }

    final void suspend() {
        if (dialect != DeviceDialect.RFC_5277 && !suspended) {
            sendUnlessSuspended();
            suspended = true;
            sendControlNotification("subscription-suspended", "insufficient-resources");
        }
    }

    final void resume() {
        if (suspended) {
            suspended = false;
            skipMissed();
            sendControlNotification("subscription-resumed", "");
        }
    }

    final void terminate() {
        sendUnlessSuspended();
        complete("no-such-subscription");
    }

    /** Ends the subscription, and tells the client if its dialect has a notification for that. */
    final void complete(String reason) {
        if (!session.subscriptions().contains(this)) {
            return;
        }
        if (dialect == DeviceDialect.RFC_5277) {
            sendControlNotification("notificationComplete", "");
        } else if (!reason.isEmpty()) {
            sendControlNotification("subscription-terminated", reason);
        }
        end();
    }

    final void end() {
        cancelWakeTimer();
        session.subscriptions().remove(this);
        agent.wakeAll();
    }

    /** Arranges for {@link #sendDue} to be called after a delay. This replaces any earlier such request. */
    final void wakeAfter(Duration delay) {
        cancelWakeTimer();
        wakeTimer = agent.schedule(
                delay.compareTo(Duration.ofDays(1)) > 0 ? Duration.ofDays(1).toNanos() : delay.toNanos(),
                session::wake);
    }

    final String idLeaf() {
        return dialect == DeviceDialect.IOS_XE ? "subscription-id" : "id";
    }

    /** Sends a notification about the subscription itself, with a reason unless that is empty. */
    final void sendControlNotification(String name, String reason) {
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

    private void cancelWakeTimer() {
        if (wakeTimer != null) {
            wakeTimer.cancel(false);
        }
    }
}
