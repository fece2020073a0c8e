package io.tocsin.schemas.fetch;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.request.ConnectedDevice;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.schemas.store.ListedModule;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class ModuleListReaderTest {
    private static final String LIBRARY =
            "urn:ietf:params:netconf:capability:yang-library:1.1?revision=2019-01-04&content-id=3";

    @Test
    void aDeviceThatAnnouncesNeitherMonitoringNorALibraryIsAskedNothing() {
        ModuleListReader reader =
                reader("urn:a?module=a&amp;revision=2020-01-01&amp;features=y,x", "urn:b?module=../b");

        assertThat(reader.next()).isEmpty();
        assertThat(reader.modules())
                .containsExactly(new ListedModule("a", "2020-01-01", "urn:a", List.of("x", "y"), true));
    }

    @Test
    void theListsAreMergedAndOtherFormatsAreLeftOut() throws Exception {
        ModuleListReader reader = reader(ModuleListReader.MONITORING, LIBRARY, "urn:a?module=a");
        answer(
                reader,
                ModuleListReader.Source.SCHEMA_LIST,
                "<netconf-state><schemas>" + schema("a", "ncm:yang") + schema("a", "yin") + schema("x", "xsd")
                        + schema("b", "yang") + "</schemas></netconf-state>");
        answer(
                reader,
                ModuleListReader.Source.YANG_LIBRARY,
                "<yang-library><module-set><module><name>b</name><revision>2020-01-01</revision>"
                        + "<feature>f</feature><submodule><name>b-part</name></submodule></module>"
                        + "<import-only-module><name>c</name><namespace>urn:c</namespace></import-only-module></module-set></yang-library>");

        assertThat(reader.next()).isEmpty();
        assertThat(reader.modules())
                .containsExactlyInAnyOrder(
                        new ListedModule("a", "2020-01-01", "urn:a", List.of(), true),
                        new ListedModule("b", "2020-01-01", "urn:b", List.of("f"), true),
                        new ListedModule("b-part", "", "", List.of(), true),
                        new ListedModule("c", "", "urn:c", List.of(), false));
    }

    @Test
    void theOlderLibraryIsReadIfTheNewerIsEmptyAndMayRevealMonitoring() throws Exception {
        ModuleListReader reader = reader(LIBRARY);
        answer(reader, ModuleListReader.Source.YANG_LIBRARY, "");
        answer(
                reader,
                ModuleListReader.Source.MODULES_STATE,
                "<modules-state><module><name>m</name><namespace>" + ModuleListReader.MONITORING
                        + "</namespace><conformance-type>implement</conformance-type></module></modules-state>");

        assertThat(reader.next()).contains(ModuleListReader.Source.SCHEMA_LIST);
    }

    private static void answer(ModuleListReader reader, ModuleListReader.Source expected, String data)
            throws XmlException {
        assertThat(reader.next()).contains(expected);
        reader.read(expected, Xml.parse("<rpc-reply><data>" + data + "</data></rpc-reply>"));
    }

    private static String schema(String name, String format) {
        return "<schema><identifier>" + name + "</identifier><version>2020-01-01</version><format>" + format
                + "</format><namespace>urn:" + name + "</namespace></schema>";
    }

    private static ModuleListReader reader(String... capabilities) {
        return new ModuleListReader(new ConnectedDevice("r1", List.of(capabilities), Instant.EPOCH, true));
    }
}
