package io.tocsin.alarms.rules;

import io.tocsin.alarms.table.AlarmReport;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import java.util.Set;
import java.util.stream.Collectors;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/**
 * The standard models that have both a notification and a list of active alarms. The entries of a list have the same
 * leaves as the notification, so one method reads both.
 */
public enum AlarmModel implements AlarmRule {
    /** RFC 8632. */
    IETF(
            "ietf-alarms",
            new QName("urn:ietf:params:xml:ns:yang:ietf-alarms", "alarm-notification"),
            "alarms",
            "alarm-list",
            "alarm") {
        @Override
        public AlarmReport report(Element alarm) {
            String severity = Elements.text(alarm, "perceived-severity");
            return AlarmReport.of(
                    Xml.child(alarm, "resource").map(PrefixResolver::value).orElse(""),
                    qualified(
                            Xml.child(alarm, "alarm-type-id")
                                    .map(PrefixResolver::identity)
                                    .orElse(""),
                            Elements.text(alarm, "alarm-type-qualifier")),
                    SeverityNames.parse(severity),
                    Elements.text(alarm, "alarm-text"),
                    SeverityNames.isCleared(severity) || Elements.isTrue(alarm, "is-cleared"));
        }
    },

    /** The fault management of O-RAN radio units. A clear keeps the severity of its raise. */
    O_RAN("o-ran-fm", new QName("urn:o-ran:fm:1.0", "alarm-notif"), "active-alarm-list", "active-alarms") {
        @Override
        public AlarmReport report(Element alarm) {
            return AlarmReport.of(
                    Xml.child(alarm, "fault-source").map(PrefixResolver::value).orElse(""),
                    "o-ran-fm:" + Elements.text(alarm, "fault-id"),
                    SeverityNames.parse(Elements.text(alarm, "fault-severity")),
                    Elements.text(alarm, "fault-text"),
                    Elements.isTrue(alarm, "is-cleared"));
        }
    },

    /** OpenROADM, whose alarms have a key of their own. One port can have the same cause twice, once for each direction. */
    OPENROADM(
            "org-openroadm-alarm",
            new QName("http://org/openroadm/alarm", "alarm-notification"),
            "active-alarm-list",
            "activeAlarms") {
        @Override
        public AlarmReport report(Element alarm) {
            String id = Elements.text(alarm, "id");
            String cause = Elements.text(alarm, "probableCause", "cause");
            String severity = Elements.text(alarm, "severity");
            String detail = Elements.text(alarm, "additional-detail");
            String resource = Elements.at(alarm, "resource", "resource").stream()
                    .flatMap(Elements::leaves)
                    .map(leaf -> leaf.getTextContent().strip())
                    .collect(Collectors.joining(" "));
            return AlarmReport.of(
                            resource.isBlank() ? Elements.text(alarm, "resource", "device", "node-id") : resource,
                            qualified(cause, id),
                            SeverityNames.parse(severity),
                            detail.isEmpty() ? cause : detail,
                            SeverityNames.isCleared(severity))
                    .withKey(module() + " " + id);
        }
    };

    /** These parts of a list's entry are its history, which a notification does not have. */
    private static final Set<String> HISTORY = Set.of("status-change", "operator-state-change");

    private final String module;

    @SuppressWarnings("ImmutableEnumChecker") // A QName cannot be changed.
    private final QName notification;

    @SuppressWarnings("ImmutableEnumChecker") // Nothing writes to it.
    private final String[] pathOfEntries;

    AlarmModel(String module, QName notification, String... pathOfEntries) {
        this.module = module;
        this.notification = notification;
        this.pathOfEntries = pathOfEntries;
    }

    /** Reads a notification's content, or an entry of the list. */
    public abstract AlarmReport report(Element alarm);

    @Override
    public void read(RuleInput event, ReportSink reports) throws XmlException {
        reports.report(module, module, report(event.content()));
    }

    /** Returns the YANG module's name, which also names the rule and the scope of its alarms. */
    public String module() {
        return module;
    }

    public String namespace() {
        return notification.getNamespaceURI();
    }

    QName notification() {
        return notification;
    }

    /** Writes the subtree filter that selects the list. */
    public void writeFilter(XmlWriter xml) {
        xml.start(namespace(), pathOfEntries[0]);
        if (pathOfEntries.length > 2) {
            xml.start(pathOfEntries[1]).end();
        }
        xml.end();
    }

    /** Writes each entry of the list in a reply's {@code <data>} as the notification that would have raised it. */
    public void writeEntries(Element data, XmlWriter xml) {
        for (Element entry : Elements.at(data, pathOfEntries)) {
            if (Xml.namespace(entry).equals(namespace())) {
                xml.start(namespace(), notification.getLocalPart());
                Xml.children(entry).stream()
                        .filter(leaf -> !HISTORY.contains(leaf.getLocalName()))
                        .forEach(xml::element);
                xml.end();
            }
        }
    }

    static String qualified(String type, String qualifier) {
        return qualifier.isEmpty() ? type : type + ":" + qualifier;
    }
}
