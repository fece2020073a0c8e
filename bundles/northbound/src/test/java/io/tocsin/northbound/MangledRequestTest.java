package io.tocsin.northbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.Rpc;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.servercore.schema.YangModuleRegistry;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/** Sends valid requests whose elements have been dropped, repeated, moved or given odd values. */
class MangledRequestTest extends ServerTestBase {
    private static final String PREFIXES =
            " xmlns='" + NetconfTestClient.SN + "' xmlns:yp='" + NetconfTestClient.YP + "'";
    private static final String TIME = "2025-03-01T09:00:00Z";
    private static final List<String> REQUESTS = List.of(
            "<get><filter type='subtree'><streams><stream><name>NETCONF</name></stream></streams></filter></get>",
            "<get-config><source><running/></source><filter type='xpath' select='/*'/></get-config>",
            "<get-schema xmlns='" + YangModuleRegistry.MONITORING
                    + "'><identifier>tocsin-state</identifier><format>yang</format></get-schema>",
            "<edit-config><target><running/></target><default-operation>merge</default-operation><config><filters"
                    + PREFIXES
                    + "><stream-filter operation='replace'><name>1</name><stream-subtree-filter><a><b/></a></stream-subtree-filter></stream-filter>"
                    + "<yp:selection-filter><yp:filter-id>1</yp:filter-id><yp:datastore-xpath-filter>/yp:a</yp:datastore-xpath-filter>"
                    + "</yp:selection-filter></filters></config></edit-config>",
            "<create-subscription xmlns='" + Namespaces.NOTIFICATION
                    + "'><stream>NETCONF</stream><filter><a>1</a></filter><startTime>" + TIME + "</startTime><stopTime>"
                    + TIME + "</stopTime></create-subscription>",
            "<establish-subscription" + PREFIXES
                    + "><stream>NETCONF</stream><stream-filter-name>1</stream-filter-name><dscp>0</dscp>"
                    + "<replay-start-time>" + TIME
                    + "</replay-start-time><stop-time>2030-01-01T00:00:00Z</stop-time></establish-subscription>",
            "<establish-subscription" + PREFIXES + ">" + PushParameters.selecting("/yp:a")
                    + "<yp:periodic><yp:period>900</yp:period><yp:anchor-time>" + TIME
                    + "</yp:anchor-time></yp:periodic><stop-time>2030-01-01T00:00:00Z</stop-time></establish-subscription>",
            "<establish-subscription" + PREFIXES + ">" + PushParameters.OPERATIONAL
                    + "<yp:selection-filter-ref>1</yp:selection-filter-ref>"
                    + PushParameters.onChange("dampening-period", 5)
                    + "</establish-subscription>",
            "<modify-subscription" + PREFIXES + "><id>ID</id>" + PushParameters.selecting("/*")
                    + PushParameters.periodic(900) + "</modify-subscription>",
            "<modify-subscription" + PREFIXES
                    + "><id>ID</id><stream-xpath-filter>/a</stream-xpath-filter></modify-subscription>",
            "<resync-subscription xmlns='" + NetconfTestClient.YP + "'><id>ID</id></resync-subscription>");
    private static final List<String> VALUES = List.of(
            "",
            " ",
            "0",
            "-1",
            "4294967295",
            "99999999999999999999",
            "٣",
            "0000-01-01T00:00:00Z",
            "9999-12-31T23:59:60Z",
            ":",
            "xml:a",
            "/",
            "//@*",
            "<&]]>]]>",
            "delete",
            "none");

    @Test
    void eachIsAnsweredAndTheStateStaysReadable() throws XmlException {
        Random random = new Random(6241);
        String latest = "0";
        for (int n = 1; n <= 1_500; n++) {
            Element request = Xml.parse(
                    admin.wrap(REQUESTS.get(random.nextInt(REQUESTS.size())).replace("ID", latest)));
            for (int faults = random.nextInt(3); faults > 0; faults--) {
                mangle(new ReceivedXml(request).all("*"), random);
            }
            ReceivedXml reply = admin.exchange(new ReceivedXml(request).toString());
            assertThat(Rpc.messageId(reply.root())).isEqualTo(Rpc.messageId(request));
            latest = Xml.text(reply.root(), "id").orElse(latest);
            if (n % 50 == 0) {
                assertThat(admin.rpc("<get/>").names()).containsExactly("data");
                admin.close();
                admin = fixture.connect("admin");
            }
        }
    }

    private static void mangle(List<ReceivedXml> elements, Random random) {
        if (elements.isEmpty()) {
            return;
        }
        Element victim = elements.get(random.nextInt(elements.size())).root();
        Node copy = elements.get(random.nextInt(elements.size())).root().cloneNode(true);
        String value = VALUES.get(random.nextInt(VALUES.size()));
        switch (random.nextInt(6)) {
            case 0 -> victim.getParentNode().removeChild(victim);
            case 1 -> victim.appendChild(copy);
            case 2 -> victim.getParentNode().replaceChild(copy, victim);
            case 3 ->
                victim.setAttributeNS(
                        null, List.of("operation", "type", "select").get(random.nextInt(3)), value);
            default -> victim.setTextContent(value);
        }
    }
}
