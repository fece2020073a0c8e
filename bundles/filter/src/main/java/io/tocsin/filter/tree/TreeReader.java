package io.tocsin.filter.tree;

import io.tocsin.filter.tree.TreeNode.Kind;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlTokens;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;

/** Reads the content of a document's outermost element into a tree, whose root takes the place of that element. */
public final class TreeReader {
    private final TreeBuilder tree = new TreeBuilder();
    private final boolean isEvent;
    private final int maxNodes;
    private final int maxDepth;

    private TreeReader(boolean isEvent, int maxNodes, int maxDepth) {
        this.isEvent = isEvent;
        this.maxNodes = maxNodes;
        this.maxDepth = maxDepth;
    }

    /** Reads the child elements of a notification, except {@code eventTime}. Their depth was checked on arrival. */
    public static TreeNode event(byte[] notification, int maxNodes) throws XmlException {
        return XmlTokens.read(
                notification,
                Integer.MAX_VALUE,
                tokens -> new TreeReader(true, maxNodes, Integer.MAX_VALUE).read(tokens));
    }

    /** Reads everything inside the outermost element. That element does not count towards the depth. */
    public static TreeNode content(byte[] xml, int maxDepth) throws XmlException {
        return XmlTokens.read(
                xml, Integer.MAX_VALUE, tokens -> new TreeReader(false, Integer.MAX_VALUE, maxDepth).read(tokens));
    }

    private TreeNode read(XmlTokens tokens) throws XMLStreamException, XmlException {
        int ignoredDepth = isEvent ? 1 : 0;
        for (int kind = tokens.next(); kind != XMLStreamConstants.END_DOCUMENT; kind = tokens.next()) {
            if (kind == XMLStreamConstants.START_ELEMENT) {
                start(tokens);
            } else if (kind == XMLStreamConstants.END_ELEMENT) {
                if (tokens.depth() > 0) {
                    tree.end();
                }
            } else if (tokens.depth() > ignoredDepth) {
                leaf(kind, tokens);
            }
            if (tree.size() > maxNodes) {
                throw new XmlException("the event has more than the limit of " + maxNodes + " nodes");
            }
        }
        return tree.root();
    }

    private void start(XmlTokens tokens) throws XMLStreamException, XmlException {
        if (isEvent && tokens.depth() == 2 && tokens.localName().equals("eventTime")) {
            while (tokens.depth() > 1) {
                tokens.next();
            }
            return;
        }
        if (tokens.depth() - 1 > maxDepth) {
            throw new XmlException("elements are nested deeper than the limit of " + maxDepth);
        }
        if (tokens.depth() > 1) {
            tree.start(tokens.namespace(), tokens.prefix(), tokens.localName());
            tokens.attributes()
                    .forEach(each -> tree.attribute(each.namespace(), each.prefix(), each.localName(), each.value()));
        }
        tokens.declarations().forEach(each -> tree.declare(each.prefix(), each.namespace()));
    }

    private void leaf(int kind, XmlTokens tokens) {
        switch (kind) {
            case XMLStreamConstants.COMMENT -> tree.leaf(Kind.COMMENT, "", tokens.text());
            case XMLStreamConstants.PROCESSING_INSTRUCTION ->
                tree.leaf(Kind.INSTRUCTION, tokens.localName(), tokens.text());
            default -> tree.text(tokens.text());
        }
    }
}
