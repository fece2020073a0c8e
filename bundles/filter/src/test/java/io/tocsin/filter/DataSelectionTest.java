package io.tocsin.filter;

import static io.tocsin.filter.FilterFixtures.ENGINE;
import static io.tocsin.filter.FilterFixtures.xpath;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;

class DataSelectionTest {
    private static final String DATA = """
            <data xmlns:t='urn:types'>
              <ports xmlns='urn:e'>
                <port slot='1'><id>p1</id><type>t:fibre</type><tag>a</tag><tag>b</tag><rx><ok>5</ok><bad>0</bad></rx></port>
                <port slot='2'><id>p2</id><type>t:copper</type><rx><ok>7</ok><bad>1</bad></rx></port>
              </ports>
              <mode xmlns='urn:e'>auto</mode>
              <mode xmlns='urn:f'>off</mode>
            </data>""";

    private static Element select(Filter filter, String data) throws XmlException {
        return ENGINE.compile(filter)
                .select(Xml.parse(data), entry -> entry.getLocalName().equals("port") ? List.of("id") : List.of());
    }

    /** Summarises a tree, writing a leaf as its text and any other element as {@code name(children)}. */
    private static String outline(Element parent) {
        return Xml.children(parent).stream()
                .map(child -> Xml.children(child).isEmpty()
                        ? child.getTextContent()
                        : child.getLocalName() + "(" + outline(child) + ")")
                .collect(Collectors.joining(" "));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            `` => ``
            <mode xmlns='urn:f'/> => off
            <mode/> => auto off
            <ports xmlns='urn:f'/> => ``
            <ports><absent/></ports> => ``
            <ports><port><id/></port></ports> => ports(port(p1) port(p2))
            <ports><port><id> p2 </id></port></ports> => ports(port(p2 t:copper rx(7 1)))
            <ports><port><id>p2</id><type/></port></ports> => ports(port(p2 t:copper))
            <ports><port><id>p2</id><tag>a</tag><type/></port></ports> => ``
            <ports><port><id>p2</id><rx><ok>5</ok></rx></port></ports> => ports(port(p2))
            <ports><port><rx><bad>1</bad></rx></port></ports> => ports(port(p2 rx(7 1)))
            <ports><port><tag>b</tag><id/></port></ports> => ports(port(p1 b))
            <ports><port slot='2'/></ports> => ports(port(p2 t:copper rx(7 1)))
            <ports><port slot='1'><rx><ok/></rx></port></ports> => ports(port(p1 rx(5)))
            <ports><port><type xmlns:x='urn:types'>x:copper</type><id/></port></ports> => ports(port(p2 t:copper))
            <mode/><ports><port><tag/></port><port><tag/><type/></port></ports><mode/> => ports(port(p1 t:fibre a b) port(p2 t:copper)) auto off
            <mode xmlns='urn:e'>manual</mode><ports xmlns='urn:e'/><mode xmlns='urn:f'/> => off
            <mode xmlns='urn:f'>off</mode> => off
            """)
    void aSubtreeFilterSelectsAsRfc6241Says(String filter, String expected) throws XmlException {
        assertThat(outline(select(Filter.subtree(filter), DATA))).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            / => ports(port(p1 t:fibre a b rx(5 0)) port(p2 t:copper rx(7 1))) auto off
            /e:absent => ``
            /e:ports/e:port[e:id='p2'] => ports(port(p2 t:copper rx(7 1)))
            //e:bad[. > 0] => ports(port(p2 rx(1)))
            /f:mode | //e:tag[2] | /f:mode => ports(port(p1 b)) off
            //e:ok/text() => ports(port(p1 rx(5)) port(p2 rx(7)))
            //@slot[. = 2] => ports(port(p2))
            """)
    void anXPathFilterSelectsSubtreesWithTheirPathsAndKeys(String filter, String expected) throws XmlException {
        assertThat(outline(select(xpath(filter), DATA))).isEqualTo(expected);
    }

    @Test
    void attributesAndPrefixesStayWithWhatIsSelected() throws XmlException {
        Element port = Xml.children(
                        Xml.children(select(xpath("//e:type"), DATA)).get(0))
                .get(0);
        assertThat(port.getAttribute("slot")).isEqualTo("1");
        assertThat(port.lookupNamespaceURI("t")).isEqualTo("urn:types");
    }

    @Test
    void anXPathThatGivesNoNodesIsRefusedWhateverTheData() {
        assertThatThrownBy(() -> select(xpath("count(/*)"), "<data/>"))
                .isInstanceOf(RefusedException.class)
                .hasMessageContaining("count(/*)")
                .hasMessageContaining("gives a number");
    }

    @Test
    void aLongListIsSelectedButExcessiveWorkIsRefused() throws XmlException {
        String data =
                "<data><ports xmlns='urn:e'>" + "<port><id>1</id><up/><x/></port>".repeat(10_000) + "</ports></data>";
        assertThat(select(xpath("//e:up | //e:id"), data)
                        .getElementsByTagName("up")
                        .getLength())
                .isEqualTo(10_000);
        assertThatThrownBy(() -> select(xpath("//*[count(//*) = 0]"), data))
                .isInstanceOf(RefusedException.class)
                .hasMessageContaining("max.work");
    }
}
