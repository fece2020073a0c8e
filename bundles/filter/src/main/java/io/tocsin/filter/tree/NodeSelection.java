package io.tocsin.filter.tree;

import static io.tocsin.protocol.xml.XmlCursor.orEmpty;

import io.tocsin.protocol.xml.Xml;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import javax.xml.XMLConstants;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Text;

/** Data seen as a tree, the nodes that a filter picks from it, and the copy that holds just those. */
public final class NodeSelection {
    private final TreeBuilder tree = new TreeBuilder();
    private final Map<TreeNode, Element> origins = new HashMap<>();
    private final BitSet whole = new BitSet();
    private final BitSet onPath = new BitSet();
    private final Element data;
    private long characters;

    public NodeSelection(Element data) {
        this.data = data;
        Xml.namespacesInScope(data).forEach(tree::declare);
        Xml.children(data).forEach(this::read);
    }

    public TreeNode root() {
        return tree.root();
    }

    /** About the length of the data as text. */
    public long size() {
        return characters;
    }

    /** Picks a node with all below it and the path to it. Text stands for its leaf; an attribute for its bare element. */
    public void add(TreeNode node) {
        TreeNode owner =
                node.isAttached() || node.kind() == TreeNode.Kind.TEXT ? Objects.requireNonNull(node.parent()) : node;
        if (owner == node
                || (node.kind() == TreeNode.Kind.TEXT
                        && Xml.children(origin(owner)).isEmpty())) {
            whole.set(owner.index());
        }
        for (TreeNode step = owner; step != null && !onPath.get(step.index()); step = step.parent()) {
            onPath.set(step.index());
        }
    }

    /** The container with what was picked, once each and in its order, and the keys of entries picked in part. */
    public Element copy(Function<Element, List<String>> keys) {
        Document document = Xml.newDocument();
        Element container = (Element) document.appendChild(document.importNode(data, whole.get(0)));
        Xml.namespacesInScope(data)
                .forEach((prefix, uri) -> container.setAttributeNS(
                        XMLConstants.XMLNS_ATTRIBUTE_NS_URI, prefix.isEmpty() ? "xmlns" : "xmlns:" + prefix, uri));
        if (!whole.get(0)) {
            copyChildren(root(), container, List.of(), keys);
        }
        return container;
    }

    private void copyChildren(TreeNode from, Element to, List<String> own, Function<Element, List<String>> keys) {
        for (TreeNode child = from.firstChild(); child != null; child = child.nextSibling()) {
            // RFC 7950 section 7.8.2: a key is a leaf of the list's own module.
            boolean key = own.contains(child.name()) && child.namespace().equals(from.namespace());
            boolean deep = key || whole.get(child.index());
            if (deep || onPath.get(child.index())) {
                Element origin = origin(child);
                Element copy = (Element) to.appendChild(to.getOwnerDocument().importNode(origin, deep));
                if (!deep) {
                    copyChildren(child, copy, keys.apply(origin), keys);
                }
            }
        }
    }

    private Element origin(TreeNode element) {
        return Objects.requireNonNull(origins.get(element));
    }

    private void read(Element element) {
        origins.put(tree.start(Xml.namespace(element), orEmpty(element.getPrefix()), localName(element)), element);
        characters += 2L * element.getTagName().length() + 5;
        for (org.w3c.dom.Node attribute : Xml.attributes(element)) {
            String prefix = orEmpty(attribute.getPrefix());
            if (XMLConstants.XMLNS_ATTRIBUTE_NS_URI.equals(attribute.getNamespaceURI())) {
                tree.declare(prefix.isEmpty() ? "" : attribute.getLocalName(), attribute.getNodeValue());
            } else {
                tree.attribute(Xml.namespace(attribute), prefix, localName(attribute), attribute.getNodeValue());
            }
        }
        for (org.w3c.dom.Node child = element.getFirstChild(); child != null; child = child.getNextSibling()) {
            if (child instanceof Element inner) {
                read(inner);
            } else if (child instanceof Text text) {
                tree.text(text.getData());
                characters += text.getLength();
            }
        }
        tree.end();
    }

    /** A node made without namespaces, as by {@code setAttribute}, has no local name. */
    private static String localName(org.w3c.dom.Node node) {
        return Objects.requireNonNullElse(node.getLocalName(), node.getNodeName());
    }
}
