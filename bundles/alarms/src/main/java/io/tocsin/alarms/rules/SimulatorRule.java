package io.tocsin.alarms.rules;

import io.tocsin.alarms.table.AlarmReport;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlTokens;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;

/** Reads the simulator's events that have a clear. They come in floods, so no tree is built for them. */
final class SimulatorRule implements AlarmRule {
    static final String NAME = "simulator";
    static final List<QName> TYPES = Stream.of("link-state", "bgp-neighbor", "optical-power", "temperature")
            .map(type -> new QName("urn:tocsin:simulator", type))
            .toList();

    private static final Set<String> LEAVES = Set.of("severity", "resource", "text");
    private static final int DEPTH_OF_LEAVES = 3;

    @Override
    public void read(RuleInput event, ReportSink reports) throws XmlException {
        Map<String, String> leaves =
                XmlTokens.read(event.entry.xml(), XmlCursor.DEFAULT_MAX_DEPTH, SimulatorRule::leaves);
        String severity = leaves.getOrDefault("severity", "");
        reports.report(
                NAME,
                "",
                AlarmReport.of(
                        leaves.getOrDefault("resource", ""),
                        event.entry.type().getLocalPart(),
                        SeverityNames.parse(severity),
                        leaves.getOrDefault("text", ""),
                        SeverityNames.isCleared(severity)));
    }

    private static Map<String, String> leaves(XmlTokens tokens) throws XMLStreamException, XmlException {
        Map<String, String> leaves = new HashMap<>();
        String name = "";
        StringBuilder text = new StringBuilder();
        while (leaves.size() < LEAVES.size()) {
            int token = tokens.next();
            if (token == XMLStreamConstants.END_DOCUMENT) {
                break;
            } else if (token == XMLStreamConstants.START_ELEMENT) {
                name = tokens.depth() == DEPTH_OF_LEAVES && LEAVES.contains(tokens.localName())
                        ? tokens.localName()
                        : "";
                text.setLength(0);
            } else if (token == XMLStreamConstants.END_ELEMENT && !name.isEmpty()) {
                leaves.put(name, text.toString().strip());
                name = "";
            } else if (!name.isEmpty()
                    && (token == XMLStreamConstants.CHARACTERS || token == XMLStreamConstants.CDATA)) {
                text.append(tokens.text());
            }
        }
        return leaves;
    }
}
