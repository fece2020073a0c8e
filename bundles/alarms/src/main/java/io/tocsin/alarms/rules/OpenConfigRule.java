package io.tocsin.alarms.rules;

import io.tocsin.alarms.table.AlarmReport;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/**
 * Reads {@code /system/alarms} of OpenConfig from YANG-Push. That model has no notification: an alarm is active for as
 * long as its entry exists. A full update lacks the cleared alarms, but so does every update of other data. So an update
 * clears only the alarms that the same subscription has raised.
 */
final class OpenConfigRule implements AlarmRule {
    static final String NAME = "openconfig-alarms";
    static final QName FULL_UPDATE = new QName(Namespaces.YANG_PUSH, "push-update");
    static final QName CHANGE_UPDATE = new QName(Namespaces.YANG_PUSH, "push-change-update");

    private static final Set<String> NAMESPACES =
            Set.of("http://openconfig.net/yang/system", "http://openconfig.net/yang/alarms");
    private static final String PREFIX = "(?:[\\w.-]++:)?";

    /** Matches a target in the form of RFC 8072, or an XPath as Netopeer2 writes it. */
    private static final Pattern TARGET = Pattern.compile(
            "/" + PREFIX + "system(?:/" + PREFIX + "alarms(?:/" + PREFIX + "alarm(?:=(?<encoded>[^/]*+)|\\[\\s*+"
                    + PREFIX + "id\\s*+=\\s*+(?<quoted>'[^']*+'|\"[^\"]*+\")\\s*+])(?<below>/.*)?)?)?/?",
            Pattern.DOTALL);

    @Override
    public void read(RuleInput event, ReportSink reports) throws XmlException {
        String text = new String(event.entry.xml(), StandardCharsets.ISO_8859_1);
        boolean full = event.entry.type().equals(FULL_UPDATE);
        boolean concernsAlarms =
                text.contains("alarm") || text.contains("incomplete-update") || (!full && text.contains("system"));
        if (!concernsAlarms && (!full || !event.entry.feed().isEmpty())) {
            if (full) {
                reports.complete(scopeOf(event));
            }
            return;
        }
        Element update = event.content();
        String scope = scopeOf(event);
        if (full) {
            reportEntries(update, scope, reports);
            if (Xml.child(update, "incomplete-update").isEmpty()) {
                reports.complete(scope);
            }
        }
        for (Element edit : Elements.at(update, "datastore-changes", "yang-patch", "edit")) {
            readEdit(edit, scope, reports);
        }
    }

    /** A device gives a subscription a new id at each connection, so that is used only for what was published. */
    private static String scopeOf(RuleInput event) throws XmlException {
        return (NAME + " " + (event.entry.feed().isEmpty() ? Elements.text(event.content(), "id") : event.entry.feed()))
                .intern();
    }

    private static void readEdit(Element edit, String scope, ReportSink reports) {
        String path = Elements.text(edit, "target");
        Matcher target = TARGET.matcher(path);
        String operation = Elements.text(edit, "operation");
        boolean deletes = operation.equals("delete") || operation.equals("remove");
        Optional<Element> value = Xml.child(edit, "value");
        if (!target.matches()) {
            value.ifPresent(data -> reportEntries(data, scope, reports));
            return;
        }
        Optional<String> id = idOf(target);
        if (id.isEmpty()) {
            value.ifPresent(data -> reportEntries(data, scope, reports));
            if (deletes || operation.equals("replace")) {
                reports.complete(scope);
            }
        } else if (deletes && target.group("below") == null) {
            reports.report(NAME, scope, new AlarmReport(AlarmReport.Kind.CLEAR, keyOf(id.get()), "", "", null, ""));
        } else if (!deletes) {
            value.flatMap(data -> Xml.children(data).stream()
                            .filter(OpenConfigRule::isOpenConfig)
                            .findFirst())
                    .ifPresent(node -> reports.report(NAME, scope, report(id.get(), node)));
        }
    }

    private static Optional<String> idOf(Matcher target) {
        String quoted = target.group("quoted");
        if (quoted != null) {
            return Optional.of(quoted.substring(1, quoted.length() - 1).strip());
        }
        return Optional.ofNullable(target.group("encoded")).map(OpenConfigRule::decode);
    }

    private static String decode(String key) {
        try {
            return URLDecoder.decode(key.replace("+", "%2B"), StandardCharsets.UTF_8)
                    .strip();
        } catch (IllegalArgumentException notEncoded) {
            return key.strip();
        }
    }

    private static void reportEntries(Element parent, String scope, ReportSink reports) {
        for (Element child : Xml.children(parent)) {
            if (child.getLocalName().equals("alarm") && isOpenConfig(child)) {
                String id = Xml.text(child, "id").orElseGet(() -> Elements.text(child, "state", "id"));
                reports.report(NAME, scope, report(id, child));
            } else {
                reportEntries(child, scope, reports);
            }
        }
    }

    private static boolean isOpenConfig(Element node) {
        return NAMESPACES.contains(Xml.namespace(node));
    }

    /** Reads an entry, its container {@code state}, or a single leaf. */
    private static AlarmReport report(String id, Element node) {
        Map<String, String> leaves = new HashMap<>();
        Elements.leaves(node)
                .forEach(leaf -> leaves.putIfAbsent(
                        leaf.getLocalName(), leaf.getTextContent().strip()));
        String severity = leaves.get("severity");
        String typeId = leaves.getOrDefault("type-id", "");
        String typeName = typeId.substring(typeId.indexOf(':') + 1);
        String wholeType = typeName.isEmpty() ? id : AlarmModel.qualified(typeName, id);
        return new AlarmReport(
                AlarmReport.Kind.STATE,
                keyOf(id),
                leaves.getOrDefault("resource", ""),
                typeName.isEmpty() && !node.getLocalName().equals("alarm") ? "" : wholeType,
                severity == null ? null : SeverityNames.parse(severity),
                leaves.getOrDefault("text", ""));
    }

    private static String keyOf(String id) {
        return NAME + " " + id;
    }
}
