package io.tocsin.servercore.data;

import io.tocsin.protocol.xml.XmlWriter;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;
import javax.xml.namespace.QName;

/**
 * One part of a datastore.
 *
 * @param root its top-level node; with an empty local name, any of that namespace
 * @param keys as {@link io.tocsin.api.state.StateProvider#keys} has them
 * @param content its XML for one reader; empty if it cannot be had just now
 */
public record DatastoreSection(
        QName root, Map<String, List<String>> keys, Function<ReadContext, Optional<String>> content) {
    /** Returns a section whose {@code body} writes into its top-level container. */
    public static DatastoreSection of(
            String namespace, String name, Map<String, List<String>> keys, BiConsumer<XmlWriter, ReadContext> body) {
        return new DatastoreSection(new QName(namespace, name), keys, context -> {
            XmlWriter xml = new XmlWriter().start(namespace, name);
            body.accept(xml, context);
            return Optional.of(xml.toString());
        });
    }

    /** Returns whether it can have a top-level node of that name; as in a subtree filter, no namespace is any. */
    boolean mayHold(QName node) {
        return (node.getNamespaceURI().isEmpty() || node.getNamespaceURI().equals(root.getNamespaceURI()))
                && (root.getLocalPart().isEmpty() || root.getLocalPart().equals(node.getLocalPart()));
    }
}
