package io.tocsin.restconf;

import static io.tocsin.restconf.RestconfTestClient.JSON;
import static io.tocsin.restconf.RestconfTestClient.SN;
import static io.tocsin.restconf.RestconfTestClient.XML;
import static io.tocsin.restconf.RestconfTestClient.escape;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.xml.Xml;
import io.tocsin.restconf.RestconfTestClient.Response;
import io.tocsin.servercore.data.Datastores;
import io.tocsin.servercore.data.ReadContext;
import io.tocsin.servercore.schema.RestconfModules;
import io.tocsin.servercore.schema.YangModule;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;

class RestconfDataTest extends RestconfTestBase {
    private static final String DATA = "/restconf/data/";
    private static final String STATE = "ietf-restconf-monitoring:restconf-state";
    private static final String STREAM = STATE + "/streams/stream=device%2Fedge-1";

    @Test
    void aClientFindsTheRootAndItsChildren() throws Exception {
        RestconfTestClient stranger = new RestconfTestClient(server, "stranger", "none");
        String root = Xml.child(stranger.get("/.well-known/host-meta").xml(), "Link")
                .orElseThrow()
                .getAttribute("href");
        assertThat(stranger.get("/.well-known/host-meta.json").json().text("links", 0, "href"))
                .isEqualTo(root);
        stranger.get(root).assertError(401, "access-denied", "");

        assertThat(admin.get(root).json())
                .isEqualTo(JsonValue.like(
                        "{'ietf-restconf:restconf':{'data':{},'operations':{},'yang-library-version':'2019-01-04'}}"));
        assertThat(admin.get(root + "/?depth=1")
                        .json()
                        .at("ietf-restconf:restconf")
                        .names())
                .isEmpty();
        assertThat(admin.get(root + "?fields=data")
                        .json()
                        .at("ietf-restconf:restconf")
                        .names())
                .containsExactly("data");
        assertThat(admin.get(root + "/yang-library-version", "Accept", XML)
                        .xml()
                        .getTextContent())
                .isEqualTo("2019-01-04");
        List<String> operations = admin.get(root + "/operations")
                .json()
                .at("ietf-restconf:operations")
                .names();
        assertThat(operations).hasSize(5);
        for (String operation : operations) {
            admin.send("POST", root + "/operations/" + operation, "").assertError(400, "missing-element", "needs");
        }
    }

    @Test
    void everyLocationInTheYangLibraryGivesItsModule() throws Exception {
        JsonValue set =
                tenant.data("ietf-yang-library:yang-library").at("ietf-yang-library:yang-library", "module-set", 0);
        Map<String, String> names = new HashMap<>();
        for (String list : List.of("module", "import-only-module")) {
            set.at(list).items().forEach(module -> names.put(module.text("location", 0), module.text("name")));
        }
        assertThat(tenant.data("ietf-yang-library:modules-state")
                        .at("ietf-yang-library:modules-state", "module")
                        .items())
                .extracting(module -> module.text("schema"))
                .containsExactlyInAnyOrderElementsOf(names.keySet());
        assertThat(names.values())
                .contains("ietf-restconf-monitoring", "ietf-restconf-subscribed-notifications", "tocsin-state");
        for (Map.Entry<String, String> module : names.entrySet()) {
            Response text = tenant.get(module.getKey(), "Accept", "application/yang");
            assertThat(text.header("Content-Type")).startsWith("application/yang");
            assertThat(YangModule.of(text.body(), List.of(), true).name()).isEqualTo(module.getValue());
        }
        tenant.get("/restconf/yang/tocsin-state/1999-01-01")
                .assertError(404, "invalid-value", "tocsin-state@1999-01-01");
    }

    @Test
    void onlyRestconfClientsAreToldOfItsModulesAndItsEncoding() throws Exception {
        admin.establish("'stream':'NETCONF'");
        String[] own = {"ietf-restconf-monitoring", "ietf-restconf-subscribed-notifications", "encode-json"};
        assertThat(admin.get(DATA).body()).contains(own);
        Datastores.Snapshot overNetconf = core.datastores()
                .snapshot(
                        core.datastores().query(Datastores.Name.OPERATIONAL, Optional.empty()),
                        new ReadContext(registry.unrestricted(), true));
        assertThat(overNetconf.xml()).contains("<name>restconf 127.0.0.1:").doesNotContain(own);
    }

    @Test
    void theWholeDatastoreComesInBothEncodingsAndItsJsonFollowsTheModules() throws Exception {
        admin.establish("'stream':'NETCONF','stream-subtree-filter':{'ietf-alarms:alarm-notification':{}}");
        JsonValue data = admin.data("").at("ietf-restconf:data");
        Element xml = admin.get(DATA, "Accept", XML).xml();
        assertThat(Xml.name(xml)).isEqualTo(new QName(RestconfModules.RESTCONF, "data"));
        assertThat(data.names())
                .contains(STATE, SN + "streams", "tocsin-state:devices")
                .hasSameSizeAs(Xml.children(xml));
        assertThat(data.at(SN + "subscriptions", "subscription", 0, "id").value())
                .isInstanceOf(BigDecimal.class);
        assertThat(data.at(SN + "streams", "stream", 0, "replay-support")).isEqualTo(JsonValue.like("[null]"));
        assertThat(data.at(STATE, "streams", "stream", 0, "replay-support").value())
                .isEqualTo(true);
    }

    @Test
    void aPathNamesEntriesLeavesAndValuesOfLeafLists() throws Exception {
        assertThat(admin.data(STREAM + "/access=xml/location").text("ietf-restconf-monitoring:location"))
                .isEqualTo(server + "/restconf/streams/device%2Fedge-1/xml");
        assertThat(admin.data(STATE + "/streams/stream")
                        .at("ietf-restconf-monitoring:stream")
                        .items())
                .hasSize(5);
        String capability = "urn:ietf:params:restconf:capability:defaults:1.0?basic-mode=explicit";
        assertThat(admin.data(STATE + "/capabilities/capability=" + escape(capability))
                        .text("ietf-restconf-monitoring:capability", 0))
                .isEqualTo(capability);
        assertThat(admin.data("ietf-yang-library:modules-state/module=ietf-yang-push,2019-09-09/feature"))
                .isEqualTo(JsonValue.like("{'ietf-yang-library:feature':['on-change']}"));
        assertThat(admin.data("ietf-yang-library%3Ayang-library/datastore=ietf-datastores%3Arunning/schema"))
                .isEqualTo(JsonValue.like("{'ietf-yang-library:schema':'tocsin'}"));
        defineFilter("a,b+c", "/a");
        assertThat(admin.data(SN + "filters/stream-filter=a%2Cb+c/name").text(SN + "name"))
                .isEqualTo("a,b+c");
        admin.get(DATA + SN + "filters/stream-filter=a,b+c").assertError(400, "invalid-value", "stream-filter=NAME");
    }

    @Test
    void depthAndFieldsPruneTheResource() throws Exception {
        String name = "ietf-restconf-monitoring:stream";
        assertThat(admin.data(STATE + "?depth=1").at(STATE).names()).isEmpty();
        assertThat(admin.data(STATE + "?depth=2").at(STATE))
                .isEqualTo(JsonValue.like("{'capabilities':{},'streams':{}}"));
        assertThat(admin.data(STREAM + "?depth=2").at(name, 0, "access")).isEqualTo(JsonValue.like("[{},{}]"));
        JsonValue expected =
                JsonValue.like("{'name':'device/edge-1','access':[{'encoding':'xml'},{'encoding':'json'}]}");
        for (String query : List.of("fields=name;access/encoding", "fields=access(encoding);name&depth=1")) {
            assertThat(admin.data(STREAM + "?" + query).at(name, 0)).as(query).isEqualTo(expected);
        }
        assertThat(admin.data(STREAM + "?fields=access&depth=1").at(name, 0))
                .isEqualTo(JsonValue.like("{'access':[{},{}]}"));
        assertThat(admin.data(STREAM + "?fields=access;access/encoding")
                        .at(name, 0, "access", 0)
                        .names())
                .hasSize(2);
        assertThat(admin.data("?fields=tocsin-state:devices")
                        .at("ietf-restconf:data")
                        .names())
                .containsExactly("tocsin-state:devices");
    }

    @Test
    void contentSeparatesConfigurationFromState() throws Exception {
        defineFilter("one", "/a");
        assertThat(admin.data("?content=config").at("ietf-restconf:data").names())
                .containsExactly(SN + "filters");
        assertThat(admin.get("/restconf/ds/ietf-datastores:running").json()).isEqualTo(admin.data("?content=config"));
        assertThat(admin.data("?content=nonconfig").at("ietf-restconf:data").names())
                .contains(STATE)
                .doesNotContain(SN + "filters");
        assertThat(admin.data(STREAM + "?content=config")
                        .at("ietf-restconf-monitoring:stream", 0)
                        .names())
                .containsExactly("name");
        assertThat(admin.get(DATA + STREAM + "/description?content=config").status())
                .isEqualTo(404);
    }

    @Test
    void theEntityTagFollowsTheConfigurationAlone() throws Exception {
        String tag = admin.get(DATA).header("ETag");
        registry.catalog().addDevice("edge-2");
        assertThat(admin.get(DATA, "If-None-Match", tag).body()).contains("edge-2");
        assertThat(admin.get(DATA + "?content=config", "If-None-Match", tag).status())
                .isEqualTo(304);
        assertThat(admin.get(DATA, "Accept", XML).header("ETag")).isNotEqualTo(tag);
        defineFilter("one", "/a");
        assertThat(admin.get(DATA + SN + "filters", "If-None-Match", tag).body())
                .contains("one");
    }

    @Test
    void headAndOptionsDescribeAResourceAndEditsAreRefused() throws Exception {
        Response head = admin.send("HEAD", DATA + STATE, "");
        assertThat(head.body()).isEmpty();
        assertThat(head.header("Content-Type")).startsWith(JSON);
        assertThat(head.header("Cache-Control")).isNotEmpty();
        assertThat(admin.send("HEAD", DATA + STATE + "/streams/stream=absent", "")
                        .status())
                .isEqualTo(404);
        assertThat(admin.send("OPTIONS", DATA + STATE, "").header("Allow")).isEqualTo("GET, HEAD, OPTIONS");
        String operation = "/restconf/operations/" + SN + "kill-subscription";
        assertThat(admin.send("OPTIONS", operation, "").header("Allow")).isEqualTo("POST, OPTIONS");
        admin.get(operation).assertError(405, "operation-not-supported", "POST");
        for (String method : List.of("PUT", "POST", "PATCH", "DELETE")) {
            admin.send(method, DATA + SN + "filters", "{}", "Content-Type", JSON)
                    .assertError(405, "operation-not-supported", method);
        }
    }

    @Test
    void theEncodingIsNegotiatedForErrorsToo() throws Exception {
        Map<String, String> types = Map.of(
                "*/*",
                JSON,
                "application/json",
                "application/json",
                "application/xml",
                "application/xml",
                JSON + ";q=0.5," + XML,
                XML);
        for (Map.Entry<String, String> type : types.entrySet()) {
            assertThat(admin.get(DATA + STATE, "Accept", type.getKey()).header("Content-Type"))
                    .startsWith(type.getValue());
        }
        admin.get(DATA, "Accept", "text/csv").assertError(406, "invalid-value", "text/csv");
        Response several = admin.get(DATA + STATE + "/streams/stream", "Accept", "application/xml");
        assertThat(several.status()).isEqualTo(400);
        assertThat(several.header("Content-Type")).startsWith(XML);
        assertThat(Xml.name(several.xml())).isEqualTo(new QName(RestconfModules.RESTCONF, "errors"));
        assertThat(several.body()).contains("<error-tag>invalid-value</error-tag>", "5 entries");
    }

    @Test
    void eachMistakeIsNamed() throws Exception {
        Map<String, String> wrong = new HashMap<>(Map.of(
                "?depth=0",
                "depth",
                "?depth=65536",
                "65536",
                "?depth=1&depth=2",
                "twice",
                "?content=some",
                "some",
                "?filter=/a",
                "filter",
                "devices",
                "needs its module",
                "a%20b",
                "a b",
                STATE + "=x",
                "no keys",
                STATE + "/streams/stream/name",
                "stream=NAME"));
        wrong.putAll(Map.of(
                STREAM + "?fields=nmae",
                "nmae",
                STREAM + "?fields=access(encoding",
                "closing bracket",
                STREAM + "?fields=name)",
                "character 5",
                STREAM + "?fields=",
                "a name",
                STREAM + "?fields=name;",
                "a name"));
        for (Map.Entry<String, String> mistake : wrong.entrySet()) {
            admin.get(DATA + mistake.getKey()).assertError(400, "invalid-value", mistake.getValue());
        }
        for (String absent :
                List.of("data/absent:top", "data/" + STATE + "/absent", "ds/absent", "absent", "operations/absent")) {
            admin.get("/restconf/" + absent).assertError(404, "invalid-value", "absent");
        }
    }

    @Test
    void noDataNamesWhatTheRulesHide() throws Exception {
        defineFilter("secret", "/a[b='core-1']");
        reader.establish("'stream':'device/core-1'");
        assertThat(admin.get(DATA).body()).contains("core-1");
        assertThat(tenant.get(DATA).body()).contains("edge-1", "secret").doesNotContain("core-1");
        assertThat(tenant.get(DATA + STATE + "/streams/stream=device%2Fcore-1").status())
                .isEqualTo(404);
        roles.put("guest", Set.of("none"));
        assertThat(new RestconfTestClient(server, "guest", "only-for-tests")
                        .get(DATA)
                        .status())
                .isEqualTo(403);
    }

    @Test
    void whileTheCoreIsStoppedAClientIsToldSo() throws Exception {
        restconf.unsetCore(core);
        admin.get(DATA).assertError(503, "resource-denied", "not running");
        restconf.setCore(core);
        assertThat(admin.data("").at("ietf-restconf:data").names()).containsOnlyOnce(STATE);
    }
}
