package io.tocsin.schemas.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.yang.json.JsonContent;
import io.tocsin.yang.schema.YangSchema;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;

/**
 * What the first event of a type tells about the modules that a device's events need.
 *
 * @param namespaces all that the event declares, which covers augments, identities and the data of a push update
 * @param xml is empty if the event is too large to be held
 */
@SuppressWarnings("ArrayRecordComponent")
record EventSample(QName type, Instant received, Set<String> namespaces, byte[] xml) {
    private static final int MAX_BYTES = 16 << 10;
    private static final int MAX_NAMESPACES = 64;
    private static final Pattern DECLARATION = Pattern.compile("xmlns(?::[\\w.-]++)?\\s*+=\\s*+[\"']([^\"']{1,500}+)");

    static EventSample of(LogEntry event) {
        byte[] xml = event.xml();
        Set<String> namespaces = new LinkedHashSet<>(List.of(event.type().getNamespaceURI()));
        DECLARATION
                .matcher(new String(xml, 0, Math.min(xml.length, 4 * MAX_BYTES), UTF_8))
                .results()
                .map(declaration -> declaration.group(1))
                .filter(namespace -> !namespace.equals(Namespaces.NOTIFICATION))
                .distinct()
                .limit(MAX_NAMESPACES)
                .forEach(namespaces::add);
        return new EventSample(
                event.type(), event.receivedTime(), namespaces, xml.length <= MAX_BYTES ? xml : new byte[0]);
    }

    /** Says whether the device tells that its modules have changed (RFC 6470, RFC 7895 and RFC 8525). */
    boolean announcesOtherModules() {
        return type.getNamespaceURI().equals(ModuleListReader.LIBRARY)
                || type.getLocalPart().equals("netconf-capability-change");
    }

    boolean contradicts(YangSchema schema) {
        try {
            return xml.length > 0 && !JsonContent.ofNotification(schema, xml).modelled();
        } catch (XmlException e) {
            return false;
        }
    }
}
