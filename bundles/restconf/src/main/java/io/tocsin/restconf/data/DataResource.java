package io.tocsin.restconf.data;

import io.tocsin.api.Filter;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.restconf.message.Encoding;
import io.tocsin.restconf.message.RestconfException;
import io.tocsin.restconf.message.RestconfRequest;
import io.tocsin.restconf.message.ServerSchema;
import io.tocsin.servercore.data.DataQuery;
import io.tocsin.servercore.data.Datastores;
import io.tocsin.servercore.data.ReadContext;
import io.tocsin.servercore.schema.RestconfModules;
import io.tocsin.yang.schema.YangSchema;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.xml.namespace.QName;
import org.w3c.dom.Element;

/**
 * Serves a datastore, or one node of it (RFC 8040 sections 3.4 and 3.5). It reads the sections that NETCONF's {@code <get>}
 * reads, so the same access rules apply.
 */
public final class DataResource {
    /** This is the one top-level node that is configuration. */
    private static final QName FILTERS = new QName(Namespaces.SUBSCRIBED_NOTIFICATIONS, "filters");

    private static final int ETAG_BYTES = 12;

    private final Datastores datastores;
    private final ServerSchema schema;

    public DataResource(Datastores datastores, ServerSchema schema) {
        this.datastores = datastores;
        this.schema = schema;
    }

    /** Returns the datastore that an identity names under {@code /restconf/ds}. */
    public static Datastores.Name datastore(String identity) {
        return Stream.of(Datastores.Name.values())
                .filter(name -> identity.equals("ietf-datastores:" + name.identity()))
                .findFirst()
                .orElseThrow(() -> RestconfException.notFound("the datastore " + Texts.quote(identity)
                        + " is neither ietf-datastores:running nor ietf-datastores:operational"));
    }

    /** Responds with the resource at a path whose segments are still percent-encoded. */
    public void get(RestconfRequest request, Datastores.Name datastore, List<String> segments) {
        Map<String, String> parameters = request.parameters("content", "depth", "fields");
        Encoding encoding = request.responseEncoding();
        Predicate<QName> wanted = content(parameters.getOrDefault("content", "all"));
        YangSchema modules = schema.current();
        DataPath path = new DataPath(modules, segments);
        ResourcePruner selection = new ResourcePruner(modules, path.target(), parameters);
        ReadContext reader = new ReadContext(request.view(), true, Optional.of(request.rootUrl()));

        // The tag is taken before the data, so that it is never newer than what it comes with.
        Optional<String> tag = path.isDatastore() || path.names().get(0).equals(FILTERS)
                ? Optional.of(entityTag(reader, encoding))
                : Optional.empty();
        List<Element> found = read(datastore, path, reader);
        applyContent(found, path, wanted);
        if (found.isEmpty()
                || (path.target().kind().isLeaf() && !wanted.test(path.names().get(0)))) {
            throw request.notFound();
        }
        if (found.size() > 1 && encoding == Encoding.XML) {
            throw RestconfException.invalid(path.target().path() + " has " + found.size()
                    + " entries, and XML can hold only one; ask for its parent, or for JSON");
        }
        tag.ifPresent(value -> request.call().setHeader("ETag", value));
        boolean onlyConfiguration = !path.isDatastore()
                || datastore == Datastores.Name.RUNNING
                || "config".equals(parameters.get("content"));
        if (onlyConfiguration
                && tag.filter(request.call().header("If-None-Match").orElse("")::contains)
                        .isPresent()) {
            request.call().respond(304);
            return;
        }
        found.forEach(selection::prune);
        respond(request, path, found);
    }

    /** Returns which top-level nodes have the content that is asked for (RFC 8040 section 4.8.1). */
    private static Predicate<QName> content(String value) {
        return switch (value) {
            case "all" -> top -> true;
            case "config" -> FILTERS::equals;
            case "nonconfig" -> top -> !FILTERS.equals(top);
            default ->
                throw RestconfException.invalid(
                        "content " + Texts.quote(value) + " is not one of all, config, nonconfig");
        };
    }

    private List<Element> read(Datastores.Name datastore, DataPath path, ReadContext reader) {
        Optional<Filter> top = path.names().stream()
                .findFirst()
                .map(name -> Filter.subtree(new XmlWriter()
                        .start(name.getNamespaceURI(), name.getLocalPart())
                        .toString()));
        DataQuery query = datastores.query(datastore, top);
        return path.find(Datastores.select(query, datastores.snapshot(query, reader)));
    }

    /** Removes the descendants that have other content. A list entry keeps its keys. */
    private static void applyContent(List<Element> targets, DataPath path, Predicate<QName> wanted) {
        for (Element target : targets) {
            for (Element child : Xml.children(target)) {
                QName top = path.isDatastore() ? Xml.name(child) : path.names().get(0);
                if (!wanted.test(top) && !path.target().keys().contains(child.getLocalName())) {
                    target.removeChild(child);
                }
            }
        }
    }

    private void respond(RestconfRequest request, DataPath path, List<Element> found) {
        Element first = found.get(0);
        if (!path.isDatastore()) {
            List<QName> parents = path.names().subList(0, path.names().size() - 1);
            request.respond(() -> new XmlWriter().element(first), () -> schema.dataToJson(parents, found));
            return;
        }
        request.respond(
                () -> {
                    XmlWriter xml = new XmlWriter().start(RestconfModules.RESTCONF, "data");
                    Xml.children(first).forEach(xml::element);
                    return xml;
                },
                () -> datastoreToJson(first));
    }

    /** Converts each top-level node by itself, so that state which does not fit its module spoils no other. */
    private String datastoreToJson(Element datastore) {
        return Xml.children(datastore).stream()
                .collect(Collectors.groupingBy(Xml::name, LinkedHashMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(siblings -> ServerSchema.membersOf(schema.dataToJson(List.of(), siblings)))
                .collect(Collectors.joining(",", "{\"ietf-restconf:data\":{", "}}"));
    }

    /** Returns a tag that changes with the configuration that the reader sees, and with nothing else (section 3.4.1.2). */
    private String entityTag(ReadContext reader, Encoding encoding) {
        String running = datastores
                .snapshot(datastores.query(Datastores.Name.RUNNING, Optional.empty()), reader)
                .xml();
        try {
            byte[] hash = MessageDigest.getInstance("SHA-256").digest(running.getBytes(StandardCharsets.UTF_8));
            return "\"" + HexFormat.of().formatHex(hash, 0, ETAG_BYTES) + "-" + encoding.label() + "\"";
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }
}
