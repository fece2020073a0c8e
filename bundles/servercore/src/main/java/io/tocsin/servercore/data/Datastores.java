package io.tocsin.servercore.data;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.rpc.FilterXml;
import io.tocsin.servercore.schema.YangModuleRegistry;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.w3c.dom.Element;

/** Puts the running and the operational datastore together from their sections, for one reader at a time. */
public final class Datastores {
    /** Names the datastores of RFC 8342 that the server has. */
    public enum Name {
        RUNNING,
        OPERATIONAL;

        public String identity() {
            return name().toLowerCase(Locale.ROOT);
        }

        /**
         * Writes the identity as the value of the leaf just opened. The prefix is the module's name, as a path would
         * have it.
         */
        public XmlWriter writeTo(XmlWriter leaf) {
            return leaf.declare("ietf-datastores", Namespaces.DATASTORES).text("ietf-datastores:" + identity());
        }
    }

    /**
     * The sections that a query needs, as text, which is far cheaper to compare than to parse.
     *
     * @param incomplete whether one could not be had
     */
    public record Snapshot(String xml, boolean incomplete, SchemaShape shape) {}

    private final FilterEngine engine;
    private final YangModuleRegistry modules;
    private final DatastoreSection running;
    private final List<DatastoreSection> operational = new CopyOnWriteArrayList<>();

    public Datastores(FilterEngine engine, YangModuleRegistry modules, DatastoreSection running) {
        this.engine = engine;
        this.modules = modules;
        this.running = running;
        operational.add(running);
    }

    /** Adds to the operational datastore. */
    public Registration add(DatastoreSection section) {
        operational.add(section);
        return () -> operational.remove(section);
    }

    /**
     * Prepares a query.
     *
     * @throws RefusedException if the filter is wrong
     */
    public DataQuery query(Name datastore, Optional<Filter> filter) {
        return DataQuery.of(datastore, filter.map(engine::compile));
    }

    public Snapshot snapshot(DataQuery query, ReadContext context) {
        StringBuilder xml = new StringBuilder("<data>");
        Map<String, Map<String, List<String>>> lists = new HashMap<>();
        boolean incomplete = false;
        for (DatastoreSection section : query.datastore() == Name.RUNNING ? List.of(running) : operational) {
            if (query.needs(section)) {
                Optional<String> content = section.content().apply(context);
                content.ifPresent(xml::append);
                incomplete |= content.isEmpty();
                lists.computeIfAbsent(section.root().getNamespaceURI(), any -> new HashMap<>())
                        .putAll(section.keys());
            }
        }
        return new Snapshot(
                xml.append("</data>").toString(), incomplete, new SchemaShape(modules.namesByNamespace(), lists));
    }

    /**
     * A container of the top-level nodes that a query selects.
     *
     * @throws RefusedException if there is too much, or the filter fails
     */
    public static Element select(DataQuery query, Snapshot snapshot) {
        try {
            Element all = Xml.parse(snapshot.xml().getBytes(StandardCharsets.UTF_8), FilterXml.MAX_DEPTH);
            return query.filter()
                    .map(filter -> filter.select(all, snapshot.shape()::keys))
                    .orElse(all);
        } catch (XmlException e) {
            throw new RefusedException(
                    RefusedException.Reason.UNAVAILABLE, "the state is too large to read at once: " + e.getMessage());
        }
    }
}
