package io.tocsin.northbound.session;

import io.tocsin.api.EventPublisher;
import io.tocsin.northbound.schema.YangModule;
import io.tocsin.northbound.schema.YangModuleRegistry;
import io.tocsin.protocol.xml.XmlWriter;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes what happens at the server itself: the events of RFC 6470, and changes to the YANG library. */
final class ServerEvents {
    /** This is the source under which streams and access rules know the server's own events. */
    static final String SOURCE = "tocsin";

    private static final Logger LOG = LoggerFactory.getLogger(ServerEvents.class);

    private final EventPublisher publisher;

    ServerEvents(EventPublisher publisher) {
        this.publisher = publisher;
    }

    void sessionStart(long session, ClientIdentity client) {
        publish(identify(base("netconf-session-start"), session, client));
    }

    void sessionEnd(long session, ClientIdentity client, SessionTermination why) {
        XmlWriter xml = identify(base("netconf-session-end"), session, client);
        why.killedBy().ifPresent(killer -> xml.leaf("killed-by", killer));
        publish(xml.leaf("termination-reason", why.reason()));
    }

    void configChange(long session, ClientIdentity client) {
        publish(identify(base("netconf-config-change").start("changed-by"), session, client)
                .end()
                .leaf("datastore", "running"));
    }

    void moduleChange(YangModule module, boolean added, String contentId) {
        publish(base("netconf-capability-change")
                .start("changed-by")
                .start("server")
                .end()
                .end()
                .leaf(added ? "added-capability" : "deleted-capability", module.capability()));
        publish(new XmlWriter()
                .start(YangModuleRegistry.LIBRARY, "yang-library-update")
                .leaf("content-id", contentId));
    }

    private static XmlWriter base(String name) {
        return new XmlWriter().start(YangModuleRegistry.BASE_NOTIFICATIONS, name);
    }

    private static XmlWriter identify(XmlWriter xml, long session, ClientIdentity client) {
        return xml.leaf("username", client.view().user())
                .leaf("session-id", session)
                .leaf("source-host", client.host());
    }

    /**
     * A failure is only logged for debugging. A log that takes no events shows that in the status itself, and clients
     * must still be able to connect and read it.
     */
    @SuppressWarnings("FutureReturnValueIgnored")
    private void publish(XmlWriter content) {
        CompletableFuture.completedFuture(content.toString())
                .thenCompose(xml -> publisher.publish(SOURCE, xml))
                .whenComplete((position, failure) -> {
                    if (failure != null) {
                        LOG.debug("An event of the NETCONF server was not stored", failure);
                    }
                });
    }
}
