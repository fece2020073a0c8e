package io.tocsin.filter.xpath;

import io.tocsin.filter.tree.Node;
import io.tocsin.filter.tree.Node.Kind;
import io.tocsin.filter.tree.Work;
import java.util.Collections;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.Function;
import org.jaxen.Context;
import org.jaxen.DefaultNavigator;
import org.jaxen.UnsupportedAxisException;
import org.jaxen.XPath;
import org.jspecify.annotations.Nullable;

/** Shows Jaxen the compact tree during one evaluation, and charges for every look. */
@SuppressWarnings("serial") // Jaxen's interfaces are Serializable; nothing here is ever serialised.
final class TreeNavigator extends DefaultNavigator {
    private final Work work;

    TreeNavigator(Work work) {
        this.work = work;
    }

    static Work work(Context context) {
        return ((TreeNavigator) context.getNavigator()).work;
    }

    private Iterator<Node> walk(@Nullable Node start, Function<Node, @Nullable Node> successor) {
        return new Iterator<>() {
            private @Nullable Node ahead = start;

            @Override
            public boolean hasNext() {
                return ahead != null;
            }

            @Override
            public Node next() {
                Node node = ahead;
                if (node == null) {
                    throw new NoSuchElementException();
                }
                work.spend(1);
                ahead = successor.apply(node);
                return node;
            }
        };
    }

    private static Node node(Object node) {
        return (Node) node;
    }

    private static Node owner(Object node) {
        return node(node).isAttached() ? Objects.requireNonNull(node(node).parent()) : node(node);
    }

    private static boolean is(Object object, Kind kind) {
        return object instanceof Node node && node.kind() == kind;
    }

    @Override
    public Iterator<Node> getChildAxisIterator(Object node) {
        return walk(node(node).firstChild(), Node::nextSibling);
    }

    @Override
    public Iterator<Node> getDescendantAxisIterator(Object node) {
        return walk(node(node).firstChild(), each -> each.following(node(node)));
    }

    @Override
    public Iterator<Node> getDescendantOrSelfAxisIterator(Object node) {
        return walk(node(node), each -> each.following(node(node)));
    }

    @Override
    public Iterator<Node> getParentAxisIterator(Object node) {
        return walk(node(node).parent(), each -> null);
    }

    @Override
    public Iterator<Node> getFollowingSiblingAxisIterator(Object node) {
        return walk(node(node).nextSibling(), Node::nextSibling);
    }

    @Override
    public Iterator<?> getPrecedingSiblingAxisIterator(Object node) throws UnsupportedAxisException {
        return node(node).isAttached() ? Collections.emptyIterator() : super.getPrecedingSiblingAxisIterator(node);
    }

    @Override
    public Iterator<Node> getFollowingAxisIterator(Object node) {
        Node start = node(node).isAttached()
                ? owner(node).following(null)
                : node(node).afterSubtree(null);
        return walk(start, each -> each.following(null));
    }

    @Override
    public Iterator<?> getPrecedingAxisIterator(Object node) throws UnsupportedAxisException {
        return super.getPrecedingAxisIterator(owner(node));
    }

    @Override
    public Iterator<Node> getAttributeAxisIterator(Object node) {
        work.spend(node(node).attributes().size());
        return node(node).attributes().iterator();
    }

    @Override
    public Iterator<Node> getNamespaceAxisIterator(Object node) {
        return node(node).namespaces(work).iterator();
    }

    @Override
    public @Nullable Node getParentNode(Object node) {
        work.spend(1);
        return node(node).parent();
    }

    @Override
    public Node getDocumentNode(Object node) {
        Node root = node(node);
        for (Node above = root; above != null; above = getParentNode(above)) {
            root = above;
        }
        return root;
    }

    @Override
    public boolean isDocument(Object object) {
        return is(object, Kind.ROOT);
    }

    /**
     * The root counts as a nameless element, or Jaxen would take its string-value from its first child alone (RFC 6241
     * section 8.9.1 allows many). {@link Path} keeps it out of name tests.
     */
    @Override
    public boolean isElement(Object object) {
        return is(object, Kind.ELEMENT) || is(object, Kind.ROOT);
    }

    @Override
    public boolean isAttribute(Object object) {
        return is(object, Kind.ATTRIBUTE);
    }

    @Override
    public boolean isNamespace(Object object) {
        return is(object, Kind.NAMESPACE);
    }

    @Override
    public boolean isComment(Object object) {
        return is(object, Kind.COMMENT);
    }

    @Override
    public boolean isText(Object object) {
        return is(object, Kind.TEXT);
    }

    @Override
    public boolean isProcessingInstruction(Object object) {
        return is(object, Kind.INSTRUCTION);
    }

    @Override
    public String getElementNamespaceUri(Object node) {
        return node(node).namespace();
    }

    @Override
    public String getAttributeNamespaceUri(Object node) {
        return node(node).namespace();
    }

    @Override
    public String getElementName(Object node) {
        return node(node).name();
    }

    @Override
    public String getAttributeName(Object node) {
        return node(node).name();
    }

    @Override
    public String getNamespacePrefix(Object node) {
        return node(node).name();
    }

    @Override
    public String getProcessingInstructionTarget(Object node) {
        return node(node).name();
    }

    @Override
    public String getElementQName(Object node) {
        return node(node).qualifiedName();
    }

    @Override
    public String getAttributeQName(Object node) {
        return node(node).qualifiedName();
    }

    @Override
    public String getElementStringValue(Object node) {
        return node(node).text(work);
    }

    @Override
    public String getAttributeStringValue(Object node) {
        return node(node).text(work);
    }

    @Override
    public String getNamespaceStringValue(Object node) {
        return node(node).text(work);
    }

    @Override
    public String getTextStringValue(Object node) {
        return node(node).text(work);
    }

    @Override
    public String getCommentStringValue(Object node) {
        return node(node).text(work);
    }

    @Override
    public String getProcessingInstructionData(Object node) {
        return node(node).text(work);
    }

    @Override
    public XPath parseXPath(String expression) {
        throw new UnsupportedOperationException("only Jaxen's evaluate(), which is refused, asks for this");
    }
}
