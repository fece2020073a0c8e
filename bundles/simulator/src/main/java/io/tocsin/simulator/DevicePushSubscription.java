package io.tocsin.simulator;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.XmlWriter;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/** A subscription to the datastore (RFC 8641), which selects and patches whole top-level nodes. */
final class DevicePushSubscription extends DeviceSubscription {
    /**
     * What the client asked for.
     *
     * @param interval the period of a periodic subscription, or the dampening period of an on-change one
     */
    record Terms(Optional<DeviceFilter> filter, boolean periodic, Duration interval, boolean syncOnStart) {}

    private final Terms terms;
    private final Set<QName> changes = new LinkedHashSet<>();
    private final Set<QName> reportedNodes;
    private boolean syncDue;
    private long nextSendNanos = System.nanoTime();
    private long nextPatchId;

    DevicePushSubscription(DeviceAgent agent, AgentSession session, DeviceDialect dialect, Terms terms) {
        super(agent, session, dialect);
        this.terms = terms;
        syncDue = terms.syncOnStart();
        reportedNodes = selected();
    }

    @Override
    void nodeChanged(QName node) {
        if (!terms.periodic() && (reportedNodes.contains(node) || isSelected(node))) {
            changes.add(node);
            session.wake();
            sendUnlessSuspended();
        }
    }

    /** Sends a full update next, which makes up for any changes that were missed. */
    @Override
    void skipMissed() {
        syncDue = true;
    }

    @Override
    void sendDue() {
        boolean fullUpdate = terms.periodic() || syncDue;
        if (!session.hasRoom() || (!fullUpdate && changes.isEmpty())) {
            return;
        }
        long now = System.nanoTime();
        if (now - nextSendNanos >= 0) {
            sendNotification(fullUpdate ? update() : patch());
            changes.clear();
            syncDue = false;
            nextSendNanos = now + terms.interval().toNanos();
        }
        wakeAfter(Duration.ofNanos(nextSendNanos - now));
    }

    private XmlWriter update() {
        XmlWriter xml = start("push-update", "datastore-contents");
        reportedNodes.clear();
        reportedNodes.addAll(selected());
        reportedNodes.forEach(node -> element(node).ifPresent(xml::element));
        return xml;
    }

    private XmlWriter patch() {
        XmlWriter xml = start("push-change-update", "datastore-changes");
        if (dialect == DeviceDialect.IOS_XE) {
            xml.start("urn:ietf:params:xml:ns:yang:ietf-yang-patch", "yang-patch");
        } else {
            xml.start("yang-patch");
        }
        xml.leaf("patch-id", nextPatchId++);
        int edits = 0;
        for (QName node : changes) {
            Optional<Element> value = element(node).filter(unused -> isSelected(node));
            boolean wasReported = value.isPresent() ? !reportedNodes.add(node) : reportedNodes.remove(node);
            xml.start("edit")
                    .leaf("edit-id", "edit" + ++edits)
                    .leaf("operation", value.isEmpty() ? "delete" : wasReported ? "replace" : "create")
                    .leaf("target", "/" + DeviceEvent.moduleOf(node.getNamespaceURI()) + ":" + node.getLocalPart());
            value.ifPresent(element -> xml.start("value").element(element).end());
            xml.end();
        }
        return xml;
    }

    private XmlWriter start(String name, String content) {
        return new XmlWriter()
                .start(Namespaces.YANG_PUSH, name)
                .leaf(idLeaf(), id)
                .start(dialect == DeviceDialect.IOS_XE ? content + "-xml" : content);
    }

    private Set<QName> selected() {
        return agent.datastore().keySet().stream()
                .filter(this::isSelected)
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    private boolean isSelected(QName node) {
        return element(node)
                .filter(element ->
                        terms.filter().map(filter -> filter.matches(element)).orElse(true))
                .isPresent();
    }

    private Optional<Element> element(QName node) {
        return Optional.ofNullable(agent.datastore().get(node));
    }
}
