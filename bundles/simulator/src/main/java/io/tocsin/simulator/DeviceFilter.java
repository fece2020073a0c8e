package io.tocsin.simulator;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathExpression;
import javax.xml.xpath.XPathExpressionException;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/**
 * A filter as a simulated device applies it, which shares no code with Tocsin's filter engine. It compares only local
 * names, because the device has no YANG modules to resolve prefixes with.
 */
final class DeviceFilter {
    private static final Pattern LITERAL_OR_PREFIX = Pattern.compile("('[^']*'|\"[^\"]*\"|::)|[\\w.-]+:(?!:)");

    private final XPathExpression expression;

    private DeviceFilter(String xpath) {
        try {
            expression = XPathFactory.newInstance().newXPath().compile(xpath);
        } catch (XPathExpressionException e) {
            throw new IllegalArgumentException("cannot read the filter " + Texts.quote(xpath), e);
        }
    }

    static DeviceFilter xpath(String xpath) {
        return new DeviceFilter(LITERAL_OR_PREFIX
                .matcher(xpath)
                .replaceAll(match -> match.group(1) == null ? "" : Matcher.quoteReplacement(match.group(1))));
    }

    static DeviceFilter subtree(Element filter) {
        List<Element> alternatives = Xml.children(filter);
        return new DeviceFilter(alternatives.isEmpty() ? "false()" : join(alternatives, " or "));
    }

    boolean passes(byte[] notification) {
        try {
            return Xml.children(Xml.parse(notification, XmlCursor.DEFAULT_MAX_DEPTH)).stream()
                    .anyMatch(child -> !child.getLocalName().equals("eventTime") && matches(child));
        } catch (XmlException e) {
            return false;
        }
    }

    boolean matches(Element topLevel) {
        Document document = Xml.newDocument();
        copyWithoutNamespaces(topLevel, document, document);
        try {
            return (Boolean) expression.evaluate(document, XPathConstants.BOOLEAN);
        } catch (XPathExpressionException e) {
            return false;
        }
    }

    private static void copyWithoutNamespaces(Element from, Node parent, Document document) {
        Node copy = parent.appendChild(document.createElementNS(null, from.getLocalName()));
        List<Element> children = Xml.children(from);
        if (children.isEmpty()) {
            copy.setTextContent(from.getTextContent());
        }
        children.forEach(child -> copyWithoutNamespaces(child, copy, document));
    }

    private static String step(Element node) {
        if (isContentMatch(node)) {
            String value = node.getTextContent().trim();
            String quote = value.contains("'") ? "\"" : "'";
            return node.getLocalName() + "[normalize-space()=" + quote + value + quote + "]";
        }
        var children = Xml.children(node).stream().collect(Collectors.partitioningBy(DeviceFilter::isContentMatch));
        return node.getLocalName()
                + predicate(children.getOrDefault(true, List.of()), " and ")
                + predicate(children.getOrDefault(false, List.of()), " or ");
    }

    private static boolean isContentMatch(Element node) {
        return Xml.children(node).isEmpty() && !node.getTextContent().isBlank();
    }

    private static String predicate(List<Element> nodes, String operator) {
        return nodes.isEmpty() ? "" : "[" + join(nodes, operator) + "]";
    }

    private static String join(List<Element> nodes, String operator) {
        return nodes.stream().map(DeviceFilter::step).collect(Collectors.joining(operator));
    }
}
