package io.tocsin.yang.json;

import static io.tocsin.yang.Modules.module;
import static io.tocsin.yang.Modules.sound;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.GsonBuilder;
import com.google.gson.ToNumberPolicy;
import io.tocsin.yang.parse.YangException;
import io.tocsin.yang.schema.YangSchema;
import java.util.Map;
import java.util.Optional;
import javax.xml.namespace.QName;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RpcInputXmlTest {
    private static final YangSchema SCHEMA = sound(
            "module ietf-yang-types { namespace urn:y; prefix y; typedef xpath1.0 { type string; } }",
            module("o", "import m { prefix m; } augment /m:run/m:input { leaf extra { type boolean; } }"),
            module("m", """
                    import ietf-yang-types { prefix y; } identity encoding; identity json { base encoding; }
                    rpc run { input {
                      leaf id { type uint8; } leaf name { type string; } leaf now { type empty; }
                      leaf encoding { type identityref { base encoding; } }
                      choice filter { leaf xpath { type y:xpath1.0; } anydata subtree; }
                      list item { key k; leaf-list v { type int8; } leaf k { type string; } }
                    } }"""));

    @SuppressWarnings("unchecked")
    private static String convert(String json) throws YangException {
        Map<String, ?> input = new GsonBuilder()
                .setObjectToNumberStrategy(ToNumberPolicy.LONG_OR_DOUBLE)
                .create()
                .fromJson(json.replace('`', '"'), Map.class);
        return RpcInputXml.of(
                SCHEMA,
                new QName("urn:m", "run"),
                input,
                module -> Optional.of("urn:dev").filter(found -> module.equals("dev")));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', quoteCharacter = '^', textBlock = """
            {`o:extra`:true,`now`:[null],`name`:`<&`,`m:id`:7} ~ <id>7</id><name>&lt;&amp;</name><now></now><extra xmlns="urn:o">true</extra>
            {`id`:`7`}                        ~ <id>7</id>
            {`encoding`:`json`}               ~ <encoding xmlns:m="urn:m">m:json</encoding>
            {`item`:[{`v`:[1,2],`k`:`a`}]}    ~ <item><k>a</k><v>1</v><v>2</v></item>
            {`xpath`:`/dev:a[b='o:c' or count(d) = 1]/e`} ~ <xpath xmlns:dev="urn:dev" xmlns:o="urn:o">/dev:a[dev:b='o:c' or count(dev:d) = 1]/dev:e</xpath>
            {`subtree`:{`dev:a`:{`b`:[1,{}],`c`:[null]}}} ~ <subtree><a xmlns="urn:dev"><b>1</b><b/><c/></a></subtree>
            """)
    void writesMembersInTheOrderAndFormOfXml(String json, String xml) throws Exception {
        assertThat(convert(json)).isEqualTo("<run xmlns=\"urn:m\">" + xml + "</run>");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', textBlock = """
            {`absent`:1}              ~ /run/input has no member "absent"
            {`id`:256}                ~ "256" does not fit the type of /run/input/id
            {`id`:null}               ~ /run/input/id must be a string
            {`id`:1,`m:id`:1}         ~ comes more than once
            {`name`:`\\u0001`}        ~ has a character that YANG does not allow
            {`encoding`:`m:xml`}      ~ does not fit the type of /run/input/encoding
            {`item`:{}}               ~ /run/input/item must be an array
            {`item`:[1]}              ~ /run/input/item must be an object
            {`subtree`:{`a><b`:1}}    ~ is not the name of a node
            {`subtree`:{`gone:a`:{}}} ~ the module of the member "gone:a" is unknown
            """)
    void namesTheMemberThatDoesNotFit(String json, String reason) {
        assertThatThrownBy(() -> convert(json))
                .isInstanceOf(YangException.class)
                .hasMessageContaining(reason);
    }
}
