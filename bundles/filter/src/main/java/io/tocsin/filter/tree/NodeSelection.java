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

/** Presents DOM data as a tree for a filter to select nodes from, and then makes a copy that holds only those nodes. */
public final class NodeSelection {
    private final TreeBuilder tree = new TreeBuilder();
    private final Map<TreeNode, Element> domElements = new HashMap<>();
    private final BitSet selectedSubtrees = new BitSet();
    private final BitSet selectedPaths = new BitSet();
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

    /** Returns the approximate length of the data as text. */
    public long size() {
        return characters;
    }

    /**
     * Selects a node, with its descendants and the path that leads to it. The text of a leaf selects that leaf, and an
     * attribute selects its element without the children.
     */
    public void add(TreeNode node) {
        TreeNode owner =
                node.isAttached() || node.kind() == TreeNode.Kind.TEXT ? Objects.requireNonNull(node.parent()) : node;
        if (owner == node
                || (node.kind() == TreeNode.Kind.TEXT
                        && Xml.children(domElement(owner)).isEmpty())) {
            selectedSubtrees.set(owner.index());
        }
        for (TreeNode ancestor = owner;
                ancestor != null && !selectedPaths.get(ancestor.index());
                ancestor = ancestor.parent()) {
            selectedPaths.set(ancestor.index());
        }
    }

    /**
     * Returns a copy of the container that holds each selected node once, in document order. A list entry that is only
     * partly selected keeps its keys.
     */
    public Element copy(Function<Element, List<String>> keys) {
        Document document = Xml.newDocument();
        Element container = (Element) document.appendChild(document.importNode(data, selectedSubtrees.get(0)));
        Xml.namespacesInScope(data)
                .forEach((prefix, uri) -> container.setAttributeNS(
                        XMLConstants.XMLNS_ATTRIBUTE_NS_URI, prefix.isEmpty() ? "xmlns" : "xmlns:" + prefix, uri));
        if (!selectedSubtrees.get(0)) {
            copyChildren(root(), container, List.of(), keys);
        }
        return container;
    }

    private void copyChildren(TreeNode from, Element to, List<String> keyNames, Function<Element, List<String>> keys) {
        for (TreeNode child = from.firstChild(); child != null; child = child.nextSibling()) {
            // A key is a leaf of the list's own module (RFC 7950 section 7.8.2).
            boolean isKey = keyNames.contains(child.name()) && child.namespace().equals(from.namespace());
            boolean deep = isKey || selectedSubtrees.get(child.index());
            if (deep || selectedPaths.get(child.index())) {
                Element domElement = domElement(child);
                Element copy = (Element) to.appendChild(to.getOwnerDocument().importNode(domElement, deep));
                if (!deep) {
                    copyChildren(child, copy, keys.apply(domElement), keys);
                }
            }
        }
    }

    private Element domElement(TreeNode element) {
        return Objects.requireNonNull(domElements.get(element));
    }

    private void read(Element element) {
        domElements.put(tree.start(Xml.namespace(element), orEmpty(element.getPrefix()), localName(element)), element);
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

    /**
     * Falls back on the node name, since a node made without namespaces, as by {@code setAttribute}, has no local name.
     */
    private static String localName(org.w3c.dom.Node node) {
        return Objects.requireNonNullElse(node.getLocalName(), node.getNodeName());
    }
}
