package io.tocsin.northbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlWriter;
import java.util.List;
import java.util.stream.IntStream;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** A message from the server, or a part of one. Names are local names, looked for at any depth. */
record ReceivedXml(Element root) {
    List<ReceivedXml> all(String name) {
        NodeList found = root.getElementsByTagNameNS("*", name);
        return IntStream.range(0, found.getLength())
                .mapToObj(index -> new ReceivedXml((Element) found.item(index)))
                .toList();
    }

    ReceivedXml first(String name) {
        assertThat(all(name)).as("%s in %s", name, this).isNotEmpty();
        return all(name).get(0);
    }

    List<String> texts(String name) {
        return all(name).stream().map(found -> found.root.getTextContent()).toList();
    }

    String text(String name) {
        return first(name).root.getTextContent();
    }

    /** The names of its children. */
    List<String> names() {
        return Xml.children(root).stream().map(Element::getLocalName).toList();
    }

    /** What a notification is: the number of an example event, or else the name of its content. */
    Object label() {
        String kind = names().get(1);
        return kind.equals("event") ? Integer.valueOf(text("n")) : kind;
    }

    ReceivedXml assertOk() {
        assertThat(names()).as("%s", this).containsExactly("ok");
        return this;
    }

    /** Gives the error, for more to be asked of it. */
    ReceivedXml assertError(String type, String tag, String... named) {
        ReceivedXml error = first("rpc-error");
        assertThat(List.of(error.text("error-type"), error.text("error-tag"), error.text("error-severity")))
                .as("%s", this)
                .containsExactly(type, tag, "error");
        assertThat(error.text("error-message")).isNotBlank();
        List.of(named).forEach(part -> assertThat(error.text("error-message")).contains(part));
        return error;
    }

    @Override
    public String toString() {
        return new XmlWriter().element(root).toString();
    }
}
