package io.tocsin.alarms.rules;

import io.tocsin.alarms.table.AlarmReport;
import io.tocsin.api.alarm.Alarm.Severity;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/** Pairs the traps {@code linkDown} and {@code linkUp} of RFC 2863 by their interface's index. */
final class SnmpLinkRule implements AlarmRule {
    static final String NAME = "snmp-link";
    static final QName TRAP = new QName("urn:tocsin:snmp", "trap");

    private static final String LINK_DOWN = "1.3.6.1.6.3.1.1.5.3";
    private static final String LINK_UP = "1.3.6.1.6.3.1.1.5.4";
    private static final String IF_INDEX = "1.3.6.1.2.1.2.2.1.1";
    private static final String IF_DESCR = "1.3.6.1.2.1.2.2.1.2";
    private static final String IF_NAME = "1.3.6.1.2.1.31.1.1.1.1";

    /** Matches a column of ifTable or ifXTable, and the index behind it. */
    private static final Pattern INTERFACE_COLUMN =
            Pattern.compile("1\\.3\\.6\\.1\\.2\\.1\\.(?:2\\.2|31\\.1\\.1)\\.1\\.\\d++\\.(\\d++)");

    @Override
    public void read(RuleInput event, ReportSink reports) throws XmlException {
        String text = new String(event.entry.xml(), StandardCharsets.ISO_8859_1);
        if (!text.contains(LINK_DOWN) && !text.contains(LINK_UP)) {
            return;
        }
        Element trap = event.content();
        String oid = Elements.text(trap, "oid");
        if (!oid.equals(LINK_DOWN) && !oid.equals(LINK_UP)) {
            return;
        }
        boolean up = oid.equals(LINK_UP);
        Optional<String> index = valueOf(trap, IF_INDEX).or(() -> indexOfAnyColumn(trap));
        String name = valueOf(trap, IF_NAME)
                .or(() -> valueOf(trap, IF_DESCR))
                .or(() -> index)
                .map("Interface "::concat)
                .orElse("An interface");
        reports.report(
                NAME,
                "",
                AlarmReport.of(
                        index.map("ifIndex."::concat).orElse(""),
                        "link-down",
                        Severity.MAJOR,
                        name + (up ? " is up" : " is down"),
                        up));
    }

    private static Optional<String> valueOf(Element trap, String column) {
        return Xml.children(trap, "varbind").stream()
                .filter(varbind -> (Elements.text(varbind, "oid") + ".").startsWith(column + "."))
                .map(varbind -> Elements.text(varbind, "value"))
                .filter(value -> !value.isEmpty())
                .findFirst();
    }

    private static Optional<String> indexOfAnyColumn(Element trap) {
        return Xml.children(trap, "varbind").stream()
                .map(varbind -> INTERFACE_COLUMN.matcher(Elements.text(varbind, "oid")))
                .filter(Matcher::matches)
                .map(column -> column.group(1))
                .findFirst();
    }
}
