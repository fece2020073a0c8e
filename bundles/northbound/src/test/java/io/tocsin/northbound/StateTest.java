package io.tocsin.northbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.xml.Xml;
import io.tocsin.servercore.schema.YangModuleRegistry;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;

/** Tests what {@code <get>} and {@code get-schema} return. */
class StateTest extends ServerTestBase {
    private static final String AB =
            NetworkStateProvider.link("a", "b", "<speed>10</speed><tag>red</tag><tag>old</tag>");
    private static final String AC = NetworkStateProvider.link("a", "c", "<speed unit='G'>40</speed>");

    private final NetworkStateProvider network = new NetworkStateProvider();

    /** As nested names, with each leaf's value. */
    private static String outline(Element parent) {
        return Xml.children(parent).stream()
                .map(child -> child.getLocalName()
                        + (Xml.children(child).isEmpty() ? "=" + child.getTextContent() : "(" + outline(child) + ")"))
                .collect(Collectors.joining(" "));
    }

    private ReceivedXml schema(String parameters) {
        return admin.rpc("<get-schema xmlns='" + YangModuleRegistry.MONITORING + "'>" + parameters + "</get-schema>");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    <network xmlns='urn:other'/> |
                    <n:network xmlns:n='urn:example:network'><n:name/></n:network> | network(name=lab)
                    <network xmlns=''><name> </name></network> | network(name=lab)
                    <network><name/><name/></network><network><name/></network> | network(name=lab)
                    <network><link><to>c</to></link></network> | network(link(from=a to=c speed=40))
                    <network><link><to> b </to><speed/></link></network> | network(link(from=a to=b speed=10))
                    <network><link><speed/></link></network> | network(link(from=a to=b speed=10) link(from=a to=c speed=40))
                    <network><link><speed unit='G'/></link></network> | network(link(from=a to=c speed=40))
                    <network><link><tag>old</tag><speed/></link></network> | network(link(from=a to=b speed=10 tag=old))
                    <network><link><to>c</to><speed>10</speed></link></network> |
                    <network><name>other</name><link/></network> |
                    <network><link><to>c</to><from/></link><link><to>b</to><from/></link></network> | network(link(from=a to=b) link(from=a to=c))
                    """)
    void aSubtreeFilterSelectsAsRfc6241Says(String filter, String selected) {
        network.set("<name>lab</name>" + AB + AC);
        fixture.core.addProvider(network);
        assertThat(outline(admin.get(filter).root())).isEqualTo(Objects.requireNonNullElse(selected, ""));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    /n:network/n:link[n:speed>10]/n:speed | network(link(from=a to=c speed=40))
                    //n:tag[.='red'] | network(link(from=a to=b tag=red))
                    /example-network:network/n:name/text() | network(name=lab)
                    /n:network[/*/*/*='NETCONF']/n:name | network(name=lab)
                    /n:network/../tocsin-state:devices | devices=
                    /network |
                    """)
    void anXPathFilterSelectsNodesWithTheirAncestorsAndKeys(String path, String selected) {
        network.set("<name>lab</name>" + AB + AC);
        fixture.core.addProvider(network);
        ReceivedXml reply = admin.rpc("<get><filter type='xpath' xmlns:n='%s' select=\"%s\"/></get>"
                .formatted(NetworkStateProvider.NAMESPACE, path));
        assertThat(outline(reply.first("data").root())).isEqualTo(Objects.requireNonNullElse(selected, ""));
    }

    @Test
    void anXPathFilterMustGiveANodeSet() {
        admin.rpc("<get><filter type='xpath' select='count(/*)'/></get>")
                .assertError("application", "invalid-value", "count(/*)");
    }

    @Test
    void withoutAFilterEverythingIsGiven() {
        assertThat(admin.rpc("<get/>").first("data").names())
                .containsExactlyInAnyOrder(
                        "filters",
                        "netconf",
                        "streams",
                        "subscriptions",
                        "devices",
                        "netconf-state",
                        "yang-library",
                        "modules-state");
    }

    @Test
    void monitoringCountsRequestsErrorsAndNotifications() {
        NetconfTestClient client = fixture.connect("reader");
        client.create("<stream>device/edge-1</stream>").assertOk();
        client.rpc("<absent/>");
        client.exchange("<broken");
        fixture.publish(1, 2, 3);
        client.labelsThrough(3);

        String counters = "in-rpcs=%d in-bad-rpcs=1 out-rpc-errors=2 out-notifications=3";
        assertThat(outline(admin.get("<netconf-state/>").all("session").get(1).root()))
                .isEqualTo(
                        "session-id=2 transport=netconf-ssh username=reader source-host=127.0.0.1 login-time=%s %s",
                        ServerFixture.START, counters.formatted(2));
        client.channel.close(false);
        ServerFixture.until(() -> fixture.server.sessions().size() == 1);
        assertThat(outline(admin.get("<netconf-state/>").first("statistics").root()))
                .endsWith("in-sessions=2 dropped-sessions=1 " + counters.formatted(4));
    }

    @Test
    void everyListedSchemaCanBeHadAndSoCanWhatItImports() {
        ReceivedXml state = admin.rpc("<get/>");
        List<String> names = state.first("schemas").texts("identifier");
        assertThat(state.first("modules-state").texts("name")).isEqualTo(names);
        assertThat(state.first("module-set").texts("name")).containsAll(names);
        for (ReceivedXml listed : state.first("schemas").all("schema")) {
            String name = listed.text("identifier");
            String text = schema("<identifier>%s</identifier><version>%s</version><format>yang</format>"
                            .formatted(name, listed.text("version")))
                    .text("data");
            assertThat(text).contains("module " + name, listed.text("namespace"));
            assertThat(Pattern.compile("(?m)^\\s*import (\\S+) \\{")
                            .matcher(text)
                            .results()
                            .map(found -> found.group(1)))
                    .isSubsetOf(names);
        }
        assertThat(admin.hello.texts("capability")).isEqualTo(state.texts("capability"));
    }

    @ParameterizedTest
    @CsvSource({
        "<identifier>../MANIFEST</identifier>, MANIFEST",
        "<identifier>tocsin-state</identifier><version>1999-01-01</version>, 1999",
        "<identifier>tocsin-state</identifier><format>yin</format>, yin"
    })
    void aSchemaThatIsNotThereIsRefused(String parameters, String named) {
        schema(parameters).assertError("application", "invalid-value", named);
    }

    @Test
    void aProvidersModuleComesAndGoesWithIt() {
        String capability = NetworkStateProvider.NAMESPACE + "?module=example-network&revision=2025-02-02";
        String before = admin.get("<yang-library/>").text("content-id");
        admin.create("<filter><netconf-capability-change/><yang-library-update/></filter>")
                .assertOk();

        fixture.core.addProvider(network);
        assertThat(admin.next().text("added-capability")).isEqualTo(capability);
        assertThat(admin.next().text("content-id"))
                .isEqualTo(admin.get("<yang-library/>").text("content-id"))
                .isNotEqualTo(before);
        assertThat(fixture.connect("reader").hello.texts("capability")).contains(capability);
        assertThat(schema("<identifier>example-network</identifier>").text("data"))
                .isEqualTo(network.module());

        fixture.core.removeProvider(network);
        assertThat(admin.next().text("deleted-capability")).isEqualTo(capability);
        assertThat(admin.get("<network/>").names()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"<unclosed>", "</network><streams xmlns='urn:other'/><network xmlns='urn:example:network'>"})
    void stateThatIsUnfitIsLeftOutAndHarmsNoOther(String content) {
        network.set(content);
        fixture.core.addProvider(network);
        assertThat(admin.get("<network/><devices/>").names()).containsExactly("devices");
    }

    @Test
    void aSecondProviderOfAModuleIsLeftOut() {
        NetworkStateProvider second = new NetworkStateProvider();
        second.set(AB);
        fixture.core.addProvider(network);
        fixture.core.addProvider(second);
        assertThat(outline(admin.get("<network/>").root())).isEqualTo("network=");
    }
}
