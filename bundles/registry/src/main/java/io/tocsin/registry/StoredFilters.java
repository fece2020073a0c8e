package io.tocsin.registry;

import io.tocsin.api.Filter;
import io.tocsin.internal.access.NamedFilter;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.w3c.dom.Element;

/** The stored form of edited filters: one XML document that states its format version. */
final class StoredFilters {
    private static final String FORMAT = "1";

    private StoredFilters() {}

    static String write(List<NamedFilter> filters) {
        XmlWriter xml = new XmlWriter().start("", "filters").attribute("format", FORMAT);
        for (NamedFilter named : filters) {
            xml.start(named.kind().name().toLowerCase(Locale.ROOT)).attribute("name", named.name());
            if (named.filter() instanceof Filter.XPath xpath) {
                xml.leaf("xpath", xpath.expression());
                new TreeMap<>(xpath.namespaces())
                        .forEach((prefix, uri) -> xml.start("namespace")
                                .attribute("prefix", prefix)
                                .text(uri)
                                .end());
            } else if (named.filter() instanceof Filter.Subtree subtree) {
                xml.leaf("subtree", subtree.xml());
            }
            xml.end();
        }
        return xml.end().toString();
    }

    static List<NamedFilter> read(String stored) throws IOException {
        try {
            Element root = Xml.parse(stored);
            String format = root.getAttribute("format");
            if (!format.equals(FORMAT)) {
                throw new IOException("they have format " + Texts.quote(format) + ", and this release reads " + FORMAT);
            }
            return Xml.children(root).stream().map(StoredFilters::read).toList();
        } catch (XmlException | IllegalArgumentException e) {
            throw new IOException("they are damaged: " + e.getMessage(), e);
        }
    }

    private static NamedFilter read(Element entry) {
        Map<String, String> namespaces = new HashMap<>();
        Xml.children(entry, "namespace")
                .forEach(binding -> namespaces.put(binding.getAttribute("prefix"), binding.getTextContent()));
        Filter filter = Xml.child(entry, "xpath")
                .map(xpath -> Filter.xpath(xpath.getTextContent(), namespaces))
                .or(() -> Xml.child(entry, "subtree").map(subtree -> Filter.subtree(subtree.getTextContent())))
                .orElseThrow(() -> new IllegalArgumentException("an entry has no filter"));
        NamedFilter.Kind kind = NamedFilter.Kind.valueOf(entry.getLocalName().toUpperCase(Locale.ROOT));
        return new NamedFilter(kind, entry.getAttribute("name"), filter, Optional.empty());
    }
}
