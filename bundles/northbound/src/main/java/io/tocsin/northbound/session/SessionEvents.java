package io.tocsin.northbound.session;

import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.ServerEvents;
import io.tocsin.servercore.schema.YangModuleRegistry;

/** Publishes the events of RFC 6470 about NETCONF sessions and their edits. */
final class SessionEvents {
    private final ServerEvents events;

    SessionEvents(ServerEvents events) {
        this.events = events;
    }

    void sessionStart(long session, ClientIdentity client) {
        events.publish(identify(base("netconf-session-start"), session, client));
    }

    void sessionEnd(long session, ClientIdentity client, SessionTermination why) {
        XmlWriter xml = identify(base("netconf-session-end"), session, client);
        why.killedBy().ifPresent(killer -> xml.leaf("killed-by", killer));
        events.publish(xml.leaf("termination-reason", why.reason()));
    }

    void configChange(long session, ClientIdentity client) {
        events.publish(identify(base("netconf-config-change").start("changed-by"), session, client)
                .end()
                .leaf("datastore", "running"));
    }

    private static XmlWriter base(String name) {
        return new XmlWriter().start(YangModuleRegistry.BASE_NOTIFICATIONS, name);
    }

    private static XmlWriter identify(XmlWriter xml, long session, ClientIdentity client) {
        return xml.leaf("username", client.view().user())
                .leaf("session-id", session)
                .leaf("source-host", client.host());
    }
}
