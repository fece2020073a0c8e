package io.tocsin.yang.json;

import static io.tocsin.yang.Modules.convert;
import static io.tocsin.yang.Modules.event;
import static io.tocsin.yang.Modules.modelled;
import static io.tocsin.yang.Modules.module;
import static io.tocsin.yang.Modules.plain;
import static io.tocsin.yang.Modules.sound;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.yang.schema.YangSchema;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import javax.xml.namespace.QName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonContentTest {
    private static final String TYPES =
            "module ietf-yang-types { namespace urn:y; prefix y; typedef xpath1.0 { type string; } }";
    private static final String METADATA = "module ietf-yang-metadata { namespace urn:md; prefix md; }";
    private static final String PUSH =
            "module ietf-yang-push { namespace '" + Namespaces.YANG_PUSH + "'; prefix yp;" + """
            notification push-update { leaf id { type uint32; } anydata datastore-contents; }
            notification push-change-update { container datastore-changes { container yang-patch {
              list edit { leaf target { type string; } anydata value; } } } } }""";
    private static final String BOX = module("m", """
            import ietf-yang-metadata { prefix md; }
            md:annotation age { type uint8; }
            identity colour; identity red { base colour; }
            container box {
              list port { key name; leaf name { type string; } leaf speed { type uint32; } notification flap { leaf n { type int8; } } }
              list paint { key colour; leaf colour { type identityref { base colour; } } }
            }
            notification e {
              leaf a { type int8; } leaf s { type string; } leaf-list l { type int8; }
              list item { leaf-list k { type int8; } leaf v { type int8; } } container c; anydata any; anyxml raw;
            }
            rpc count { output { leaf total { type uint8; } } }""");
    private static final String OTHER = module(
            "o",
            "import m { prefix m; } identity blue { base m:colour; } augment /m:box { leaf extra { type int8; } }");
    private static final YangSchema SCHEMA = sound(BOX, OTHER, METADATA, PUSH);

    private static JsonContent value(String type, String text) {
        String module = module("t", """
                import m { prefix m; } import ietf-yang-types { prefix y; } identity green { base m:colour; }
                notification e { leaf v { type %s } }""".formatted(type));
        return convert(
                sound(module, BOX, OTHER, METADATA, TYPES),
                "<e xmlns='urn:t' xmlns:p='urn:m' xmlns:q='urn:o' xmlns:u='urn:unknown'><v>" + text + "</v></e>");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', quoteCharacter = '^', textBlock = """
            int8;                                   ~ ^ +007 ^             ~ 7
            uint32;                                 ~ 4294967295           ~ 4294967295
            int64;                                  ~ -9223372036854775808 ~ "-9223372036854775808"
            uint64 { range 1..max; }                ~ 18446744073709551615 ~ "18446744073709551615"
            decimal64 { fraction-digits 2; }        ~ -040.500             ~ "-40.5"
            decimal64 { fraction-digits 2; }        ~ 100                  ~ "100.0"
            boolean;                                ~ ^ true ^             ~ true
            empty;                                  ~ ^^                   ~ [null]
            string { pattern x; length 1; }         ~ ^ 0042^              ~ " 0042"
            string;                                 ~ é😀"\\&#9;&#10;&#127; ~ "\\u00e9\\ud83d\\ude00\\"\\\\\\u0009\\n\\u007f"
            bits { bit b { position 4; } bit a { position 1; } } ~ b  a    ~ "a b"
            identityref { base m:colour; }          ~ q:blue               ~ "o:blue"
            identityref { base m:colour; }          ~ o:blue               ~ "o:blue"
            identityref { base m:colour; }          ~ green                ~ "green"
            leafref { path /m:box/m:port[m:name=current()/../x]/m:speed; } ~ 10 ~ 10
            union { type int8 { range 1..5; } type string; }               ~ 6  ~ "6"
            union { type string { pattern '0\\d+'; } type int8; }          ~ 07 ~ "07"
            union { type string { pattern '0\\d+'; } type int8; }          ~ 7  ~ 7
            union { type string { pattern '\\d' { modifier invert-match; } } type int8; } ~ 7 ~ 7
            union { type string { length 2; } type binary; type int8; }    ~ 7  ~ 7
            union { type leafref { path /m:box/m:port/m:speed; } type string; } ~ 7 ~ 7
            instance-identifier; ~ /p:box/p:port[ p:name = "a]'/b" ]/p:speed ~ "/m:box/port[name=\\"a]'/b\\"]/speed"
            instance-identifier; ~ /p:box/p:port[p:name='q:blue']          ~ "/m:box/port[name='q:blue']"
            instance-identifier; ~ /p:box/p:paint[p:colour='q:blue']       ~ "/m:box/paint[colour='o:blue']"
            instance-identifier; ~ /p:box/q:extra                          ~ "/m:box/o:extra"
            instance-identifier; ~ /p:e/p:item[2]/p:k[.='03']              ~ "/m:e/item[2]/k[.='3']"
            y:xpath1.0; ~ /p:box[q:extra * 2 = p:n and not(p:c='q:blue')]/p:port | /p:e/u:x ~ "/m:box[o:extra * 2 = n and not(c='o:blue')]/port | /m:e/u:x"
            """)
    void writesEachTypeAsRfc7951Says(String type, String text, String json) {
        JsonContent content = value(type, text);
        assertThat(content.mismatch()).isEmpty();
        assertThat(content).hasToString("{\"t:e\":{\"v\":" + json + "}}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', quoteCharacter = '^', textBlock = """
            int8;                              ~ 128
            int8;                              ~ ^^
            int8;                              ~ 1.0
            int8 { range '1..3 | 5'; }         ~ 4
            uint64;                            ~ -1
            uint64;                            ~ 18446744073709551616
            decimal64 { fraction-digits 2; }   ~ 1.234
            decimal64 { fraction-digits 2; }   ~ 1e2
            decimal64 { fraction-digits 18; }  ~ 10
            boolean;                           ~ 1
            empty;                             ~ x
            enumeration { enum up; }           ~ down
            bits { bit a; }                    ~ a a
            identityref { base m:colour; }     ~ p:colour
            identityref { base m:colour; }     ~ u:red
            instance-identifier;               ~ /u:box
            instance-identifier;               ~ /p:box[
            union { type int8; type boolean; } ~ x
            """)
    void keepsAValueThatDoesNotFitAsAString(String type, String text) {
        JsonContent content = value(type, text);
        assertThat(content.mismatch()).contains("\"" + text + "\" does not fit the type of /e/v");
        assertThat(content).hasToString("{\"t:e\":{\"v\":\"" + text + "\"}}");
    }

    @Test
    void aPatternThatTakesTooMuchWorkIsNamed() {
        assertThat(value("union { type string { pattern '(.*a){20}b'; } type int8; }", "a".repeat(40))
                        .mismatch()
                        .orElseThrow())
                .contains("patterns", "limit");
        assertThat(value("union { type string { pattern '(a|bc)*'; } type int8; }", "a".repeat(900_000))
                        .mismatch()
                        .orElseThrow())
                .contains("patterns", "limit");
    }

    @Test
    void gathersEntriesThatStandApart() {
        assertThat(modelled(SCHEMA, """
                        <e xmlns='urn:m'><l>1</l><item><v>1</v></item><a>2</a><l>2</l>
                          <item><k>1</k><v>2</v><k>2</k></item><c/><l>3</l></e>"""))
                .isEqualTo("{`m:e`:{`l`:[1,2,3],`item`:[{`v`:1},{`k`:[1,2],`v`:2}],`a`:2,`c`:{}}}");
    }

    @Test
    void attributesBecomeMetadata() {
        assertThat(modelled(SCHEMA, """
                        <e xmlns='urn:m' xmlns:p='urn:m' p:age='1'><l>1</l><a note='x'>2</a><l p:age='2'>2</l>
                          <l>3</l><l>4</l><l p:age='5'>5</l><item xml:lang='en'/></e>"""))
                .isEqualTo("{`m:e`:{`@`:{`m:age`:1},`l`:[1,2,3,4,5],`a`:2,"
                        + "`item`:[{`@`:{`http-www.w3.org-XML-1998-namespace:lang`:`en`}}],"
                        + "`@l`:[null,{`m:age`:2},null,null,{`m:age`:5}],`@a`:{`note`:`x`}}}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            <a>1</a><new>yes</new> | `a`:`1`,`new`:`yes` | the modules have no node "new" in /e/
            <a>1</a><a>2</a>       | `a`:[`1`,`2`]       | /e/a comes more than once
            <a><b/></a>            | `a`:{`b`:``}        | /e/a is a leaf, but has elements
            <c>x</c>               | `c`:`x`             | there is text directly in /e/c/
            <a xmlns='urn:x'>1</a> | `urn-x:a`:`1`       | no module has the namespace "urn:x"
            """)
    void anEventThatDoesNotFitIsWholeAndSaysWhy(String children, String members, String reason) {
        String content = "<e xmlns='urn:m'>" + children + "</e>";
        assertThat(plain(SCHEMA, content)).isEqualTo("{`m:e`:{" + members + "}}");
        assertThat(convert(SCHEMA, content).mismatch()).contains(reason);
    }

    @Test
    void thePlainFormKeepsMixedTextAndTellsNamespacesApart() {
        assertThat(plain(YangSchema.EMPTY, """
                        <e xmlns='http://example.com/a/1.0'>one<!-- c --> <![CDATA[<two>]]><b id='1'>x</b>three
                        <b><c/></b><b xmlns='urn:a:b'/><b xmlns='urn:a/b'/><b xmlns='urn:ietf:params:xml:ns:yang:ietf-z'/></e>"""))
                .isEqualTo("{`http-example.com-a-1.0:e`:{`#text`:[`one <two>`,`three\\n`],`b`:[`x`,{`c`:``}],"
                        + "`urn-a-b:b`:``,`urn-a-b_3:b`:``,`ietf-z:b`:``,`@b`:[{`id`:`1`}]}}");
    }

    @Test
    void headersAreNoPartOfTheContentUnlessTheyAreAllOfIt() {
        assertThat(modelled(SCHEMA, "<sysName>r1</sysName><sequenceNumber>7</sequenceNumber><e xmlns='urn:m'/>"))
                .isEqualTo("{`m:e`:{}}");
        assertThat(plain(SCHEMA, "<hostname xmlns='urn:x'>r1</hostname>")).isEqualTo("{`urn-x:hostname`:`r1`}");
    }

    @Test
    void anydataIsModelledWhereItCanBeAndPlainElsewhere() {
        assertThat(modelled(SCHEMA, """
                        <e xmlns='urn:m'><any><box><port><speed>1</speed></port></box><x>1</x></any><raw>text</raw></e>"""))
                .isEqualTo("{`m:e`:{`any`:{`box`:{`port`:[{`speed`:1}]},`x`:`1`},`raw`:`text`}}");
    }

    @Test
    void aPushUpdateIsModelledOnlyIfItsDataIs() {
        String update = "<push-update xmlns='" + Namespaces.YANG_PUSH + "'><id>3</id><datastore-contents>"
                + "<box xmlns='%s'><port><speed>1</speed></port></box></datastore-contents></push-update>";
        assertThat(modelled(SCHEMA, update.formatted("urn:m")))
                .isEqualTo(
                        "{`ietf-yang-push:push-update`:{`id`:3,`datastore-contents`:{`m:box`:{`port`:[{`speed`:1}]}}}}");
        assertThat(plain(SCHEMA, update.formatted("urn:x"))).contains("{`urn-x:box`:{`port`:{`speed`:`1`}}}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '^', textBlock = """
            /m:box/port=a%2Fb/speed           | <speed xmlns='urn:m'>5</speed>                   | {`m:speed`:5}
            /m:box/port[name='a/]b']/speed    | <speed xmlns='urn:m'>5</speed>                   | {`m:speed`:5}
            /p:box/p:port[p:name='a']         | <port xmlns='urn:m'><speed>5</speed></port>      | {`m:port`:[{`speed`:5}]}
            /undeclared:box/port[name='a']    | <speed xmlns='urn:m'>5</speed>                   | {`m:speed`:5}
            /m:box/o:extra                    | <extra xmlns='urn:o'>5</extra>                   | {`o:extra`:5}
            /                                 | <box xmlns='urn:m'/>                             | {`m:box`:{}}
            """)
    void theValueOfAPatchIsModelledByItsTarget(String target, String value, String json) {
        assertThat(modelled(
                        SCHEMA,
                        "<push-change-update xmlns='" + Namespaces.YANG_PUSH + "' xmlns:p='urn:m'>"
                                + "<datastore-changes><yang-patch><edit><target>" + target + "</target><value>" + value
                                + "</value></edit></yang-patch></datastore-changes></push-change-update>"))
                .contains("`target`:`" + target + "`,`value`:" + json);
    }

    @Test
    void aNestedNotificationIsNamedWhateverItsValues() {
        String flap = "<sysName>r</sysName><box xmlns='urn:m'><port><name>a</name><flap><n>%s</n></flap></port></box>";
        assertThat(modelled(SCHEMA, flap.formatted(1))).isEqualTo("{`m:box`:{`port`:[{`name`:`a`,`flap`:{`n`:1}}]}}");
        assertThat(NestedNotifications.find(SCHEMA, event(flap.formatted("x")))).contains(new QName("urn:m", "flap"));
        assertThat(NestedNotifications.find(SCHEMA, event("<box xmlns='urn:m'><port/><flap/></box>")))
                .isEmpty();
        assertThat(NestedNotifications.find(SCHEMA, event("<e xmlns='urn:m'/>")))
                .isEmpty();
    }

    @Test
    void convertsDataTreesAndOutputs() throws Exception {
        assertThat(JsonContent.ofChildren(
                        SCHEMA, utf8("<data><box xmlns='urn:m'><extra xmlns='urn:o'>1</extra></box></data>")))
                .hasToString("{\"m:box\":{\"o:extra\":1}}");
        assertThat(JsonContent.ofChildren(
                        SCHEMA, utf8("<x xmlns='urn:m'><port/></x>"), List.of(new QName("urn:m", "box"))))
                .hasToString("{\"m:port\":[{}]}");
        QName count = new QName("urn:m", "count");
        assertThat(JsonContent.ofRpcOutput(
                        SCHEMA, count, utf8("<rpc-reply><total xmlns='urn:m'>2</total></rpc-reply>")))
                .hasToString("{\"m:output\":{\"total\":2}}");
        assertThat(JsonContent.ofRpcOutput(
                        SCHEMA, count, utf8("<rpc-reply xmlns='" + Namespaces.BASE + "'><ok/></rpc-reply>")))
                .hasToString("{\"m:output\":{}}");
    }

    @Test
    void convertsTheDeepestEventThatCanBeStored() {
        assertThat(plain(SCHEMA, "<a xmlns=''>" + "<a>".repeat(2000) + "</a>".repeat(2001)))
                .isEqualTo("{`a`:".repeat(2001) + "``" + "}".repeat(2001));
    }

    @Test
    void longTextsComeOutWholeAndInSmallPieces() throws Exception {
        String text = "é\"x😀 &amp;\r\n]".repeat(100_000) + "y".repeat(200_000);
        JsonContent content = convert(SCHEMA, "<e xmlns='urn:m'><l>1</l><s>" + text + "</s><l>2</l></e>");
        ByteArrayOutputStream out = new ByteArrayOutputStream() {
            @Override
            public void write(byte[] bytes, int offset, int length) {
                assertThat(length).isLessThan(16 << 10);
                super.write(bytes, offset, length);
            }
        };
        content.writeTo(out);
        JsonObject event = JsonParser.parseString(out.toString(StandardCharsets.US_ASCII))
                .getAsJsonObject()
                .getAsJsonObject("m:e");
        assertThat(event.get("l")).hasToString("[1,2]");
        assertThat(event.get("s")
                        .getAsString()
                        .equals(text.replace("&amp;", "&").replace("\r", "")))
                .isTrue();
    }

    @Test
    void refusesWhatIsNotWellFormedOrWouldGrowTooMuch() {
        for (String xml : List.of("", "<a><b></a>", "<a/><b/>", "<a><b>" + "x".repeat(2 << 20))) {
            assertThatThrownBy(() -> JsonContent.ofChildren(SCHEMA, utf8(xml))).isInstanceOf(XmlException.class);
        }
        byte[] growing = utf8("<r xmlns:p='" + "n".repeat(100) + "'>" + "<e><p:a/></e>".repeat(50_000) + "</r>");
        assertThatThrownBy(() -> JsonContent.ofChildren(SCHEMA, growing))
                .hasMessageContaining("limit of 4 times its XML");
    }

    private static byte[] utf8(String xml) {
        return xml.getBytes(StandardCharsets.UTF_8);
    }
}
