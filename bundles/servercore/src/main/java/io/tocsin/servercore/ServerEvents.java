package io.tocsin.servercore;

import io.tocsin.api.EventPublisher;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.schema.YangModule;
import io.tocsin.servercore.schema.YangModuleRegistry;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Publishes what happens at the servers themselves, such as changes to the YANG library. */
public final class ServerEvents {
    /** This is the source under which streams and access rules know the server's own events. */
    private static final String SOURCE = "tocsin";

    private static final Logger LOG = LoggerFactory.getLogger(ServerEvents.class);

    private final EventPublisher publisher;

    ServerEvents(EventPublisher publisher) {
        this.publisher = publisher;
    }

    void moduleChange(YangModule module, boolean added, String contentId) {
        publish(new XmlWriter()
                .start(YangModuleRegistry.BASE_NOTIFICATIONS, "netconf-capability-change")
                .start("changed-by")
                .start("server")
                .end()
                .end()
                .leaf(added ? "added-capability" : "deleted-capability", module.capability()));
        libraryUpdate(contentId);
    }

    void libraryUpdate(String contentId) {
        publish(new XmlWriter()
                .start(YangModuleRegistry.LIBRARY, "yang-library-update")
                .leaf("content-id", contentId));
    }

    /**
     * Publishes the content of a notification. A failure is only logged for debugging. A log that takes no events shows that in the status itself, and clients
     * must still be able to connect and read it.
     */
    @SuppressWarnings("FutureReturnValueIgnored")
    public void publish(XmlWriter content) {
        CompletableFuture.completedFuture(content.toString())
                .thenCompose(xml -> publisher.publish(SOURCE, xml))
                .whenComplete((position, failure) -> {
                    if (failure != null) {
                        LOG.debug("An event of the server was not stored", failure);
                    }
                });
    }
}
