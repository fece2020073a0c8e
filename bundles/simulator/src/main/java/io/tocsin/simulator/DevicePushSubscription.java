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
     * What was asked for.
     *
     * @param interval the period or, on change, the dampening period
     */
    record Terms(Optional<DeviceFilter> filter, boolean periodic, Duration interval, boolean syncOnStart) {}

    private final Terms terms;
    private final Set<QName> changes = new LinkedHashSet<>();
    private final Set<QName> known;
    private boolean syncDue;
    private long due = System.nanoTime();
    private long patches;

    DevicePushSubscription(DeviceAgent agent, AgentSession session, DeviceDialect dialect, Terms terms) {
        super(agent, session, dialect);
        this.terms = terms;
        syncDue = terms.syncOnStart();
        known = selected();
    }

    @Override
    void changed(QName node) {
        if (!terms.periodic() && (known.contains(node) || isSelected(node))) {
            changes.add(node);
            session.wake();
            advance();
        }
    }

    /** A whole update makes up for any changes. */
    @Override
    void skipMissed() {
        syncDue = true;
    }

    @Override
    void sendDue() {
        boolean whole = terms.periodic() || syncDue;
        if (!session.hasRoom() || (!whole && changes.isEmpty())) {
            return;
        }
        long now = System.nanoTime();
        if (now - due >= 0) {
            sendNotification(whole ? update() : patch());
            changes.clear();
            syncDue = false;
            due = now + terms.interval().toNanos();
        }
        wakeAfter(Duration.ofNanos(due - now));
    }

    private XmlWriter update() {
        XmlWriter xml = start("push-update", "datastore-contents");
        known.clear();
        known.addAll(selected());
        known.forEach(node -> element(node).ifPresent(xml::element));
        return xml;
    }

    private XmlWriter patch() {
        XmlWriter xml = start("push-change-update", "datastore-changes");
        if (dialect == DeviceDialect.IOS_XE) {
            xml.start("urn:ietf:params:xml:ns:yang:ietf-yang-patch", "yang-patch");
        } else {
            xml.start("yang-patch");
        }
        xml.leaf("patch-id", patches++);
        int edits = 0;
        for (QName node : changes) {
            Optional<Element> value = element(node).filter(unused -> isSelected(node));
            boolean wasKnown = value.isPresent() ? !known.add(node) : known.remove(node);
            xml.start("edit")
                    .leaf("edit-id", "edit" + ++edits)
                    .leaf("operation", value.isEmpty() ? "delete" : wasKnown ? "replace" : "create")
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
