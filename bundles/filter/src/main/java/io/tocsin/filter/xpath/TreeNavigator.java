package io.tocsin.filter.xpath;

import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.TreeNode.Kind;
import io.tocsin.filter.tree.WorkBudget;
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

/** Lets Jaxen navigate the compact tree during one evaluation, and charges the budget for each node that it visits. */
@SuppressWarnings("serial") // Jaxen's interfaces are Serializable; nothing here is ever serialised.
final class TreeNavigator extends DefaultNavigator {
    private final WorkBudget budget;

    TreeNavigator(WorkBudget budget) {
        this.budget = budget;
    }

    static WorkBudget budget(Context context) {
        return ((TreeNavigator) context.getNavigator()).budget;
    }

    private Iterator<TreeNode> walk(@Nullable TreeNode start, Function<TreeNode, @Nullable TreeNode> successor) {
        return new Iterator<>() {
            private @Nullable TreeNode upcoming = start;

            @Override
            public boolean hasNext() {
                return upcoming != null;
            }

            @Override
            public TreeNode next() {
                TreeNode node = upcoming;
                if (node == null) {
                    throw new NoSuchElementException();
                }
                budget.spend(1);
                upcoming = successor.apply(node);
                return node;
            }
        };
    }

    private static TreeNode node(Object node) {
        return (TreeNode) node;
    }

    private static TreeNode owner(Object node) {
        return node(node).isAttached() ? Objects.requireNonNull(node(node).parent()) : node(node);
    }

    private static boolean hasKind(Object object, Kind kind) {
        return object instanceof TreeNode node && node.kind() == kind;
    }

    @Override
    public Iterator<TreeNode> getChildAxisIterator(Object node) {
        return walk(node(node).firstChild(), TreeNode::nextSibling);
    }

    @Override
    public Iterator<TreeNode> getDescendantAxisIterator(Object node) {
        return walk(node(node).firstChild(), each -> each.following(node(node)));
    }

    @Override
    public Iterator<TreeNode> getDescendantOrSelfAxisIterator(Object node) {
        return walk(node(node), each -> each.following(node(node)));
    }

    @Override
    public Iterator<TreeNode> getParentAxisIterator(Object node) {
        return walk(node(node).parent(), each -> null);
    }

    @Override
    public Iterator<TreeNode> getFollowingSiblingAxisIterator(Object node) {
        return walk(node(node).nextSibling(), TreeNode::nextSibling);
    }

    @Override
    public Iterator<?> getPrecedingSiblingAxisIterator(Object node) throws UnsupportedAxisException {
        return node(node).isAttached() ? Collections.emptyIterator() : super.getPrecedingSiblingAxisIterator(node);
    }

    @Override
    public Iterator<TreeNode> getFollowingAxisIterator(Object node) {
        TreeNode start = node(node).isAttached()
                ? owner(node).following(null)
                : node(node).afterSubtree(null);
        return walk(start, each -> each.following(null));
    }

    @Override
    public Iterator<?> getPrecedingAxisIterator(Object node) throws UnsupportedAxisException {
        return super.getPrecedingAxisIterator(owner(node));
    }

    @Override
    public Iterator<TreeNode> getAttributeAxisIterator(Object node) {
        budget.spend(node(node).attributes().size());
        return node(node).attributes().iterator();
    }

    @Override
    public Iterator<TreeNode> getNamespaceAxisIterator(Object node) {
        return node(node).namespaces(budget).iterator();
    }

    @Override
    public @Nullable TreeNode getParentNode(Object node) {
        budget.spend(1);
        return node(node).parent();
    }

    @Override
    public TreeNode getDocumentNode(Object node) {
        TreeNode root = node(node);
        for (TreeNode ancestor = root; ancestor != null; ancestor = getParentNode(ancestor)) {
            root = ancestor;
        }
        return root;
    }

    @Override
    public boolean isDocument(Object object) {
        return hasKind(object, Kind.ROOT);
    }

    /**
     * Treats the root as an element without a name. Otherwise Jaxen would take the root's string-value from its first
     * child alone, although RFC 6241 section 8.9.1 allows many. {@link LocationPathExpression} keeps the root out of
     * name tests.
     */
    @Override
    public boolean isElement(Object object) {
        return hasKind(object, Kind.ELEMENT) || hasKind(object, Kind.ROOT);
    }

    @Override
    public boolean isAttribute(Object object) {
        return hasKind(object, Kind.ATTRIBUTE);
    }

    @Override
    public boolean isNamespace(Object object) {
        return hasKind(object, Kind.NAMESPACE);
    }

    @Override
    public boolean isComment(Object object) {
        return hasKind(object, Kind.COMMENT);
    }

    @Override
    public boolean isText(Object object) {
        return hasKind(object, Kind.TEXT);
    }

    @Override
    public boolean isProcessingInstruction(Object object) {
        return hasKind(object, Kind.INSTRUCTION);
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
        return node(node).text(budget);
    }

    @Override
    public String getAttributeStringValue(Object node) {
        return node(node).text(budget);
    }

    @Override
    public String getNamespaceStringValue(Object node) {
        return node(node).text(budget);
    }

    @Override
    public String getTextStringValue(Object node) {
        return node(node).text(budget);
    }

    @Override
    public String getCommentStringValue(Object node) {
        return node(node).text(budget);
    }

    @Override
    public String getProcessingInstructionData(Object node) {
        return node(node).text(budget);
    }

    @Override
    public XPath parseXPath(String expression) {
        throw new UnsupportedOperationException("only Jaxen's evaluate(), which is refused, asks for this");
    }
}
