package io.tocsin.alarms.rules;

import io.tocsin.protocol.xml.Xml;
import java.util.List;
import java.util.stream.Stream;
import org.w3c.dom.Element;

/** Finds values in a DOM tree by local names. */
final class Elements {
    private Elements() {}

    /** Returns the elements at a path of local names. */
    static List<Element> at(Element start, String... path) {
        List<Element> found = List.of(start);
        for (String name : path) {
            found = found.stream()
                    .flatMap(parent -> Xml.children(parent, name).stream())
                    .toList();
        }
        return found;
    }

    /** Returns the trimmed text of the first element at a path, which is empty if there is none. */
    static String text(Element start, String... path) {
        List<Element> found = at(start, path);
        return found.isEmpty() ? "" : found.get(0).getTextContent().strip();
    }

    /** Returns whether a leaf is true, as YANG or XML Schema write that. */
    static boolean isTrue(Element parent, String leaf) {
        String value = text(parent, leaf);
        return value.equalsIgnoreCase("true") || value.equals("1");
    }

    /** Returns the elements without children, in document order. */
    static Stream<Element> leaves(Element top) {
        List<Element> children = Xml.children(top);
        return children.isEmpty() ? Stream.of(top) : children.stream().flatMap(Elements::leaves);
    }
}
