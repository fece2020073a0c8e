package io.tocsin.servercore.data;

import io.tocsin.api.Filter;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.servercore.rpc.FilterXml;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.namespace.QName;

/**
 * What to read.
 *
 * @param roots the top-level nodes that the filter can look at; empty if it may be any
 */
public record DataQuery(Datastores.Name datastore, Optional<CompiledFilter> filter, Optional<List<QName>> roots) {
    private static final Pattern LITERAL = Pattern.compile("'[^']*+'|\"[^\"]*+\"");
    private static final Pattern PREDICATE = Pattern.compile("\\[[^/\\[\\]]*+]");
    private static final Pattern DOWNWARDS =
            Pattern.compile("/(?:([\\w.-]++):)?([A-Za-z_][\\w.-]*+)(?:/[\\w.:*/-]*+)?");

    static DataQuery of(Datastores.Name datastore, Optional<CompiledFilter> filter) {
        return new DataQuery(
                datastore, filter, filter.map(CompiledFilter::definition).flatMap(DataQuery::rootsOf));
    }

    /** Returns whether the filter is one that can never select anything. */
    public boolean isEmpty() {
        return roots.filter(List::isEmpty).isPresent();
    }

    boolean needs(DatastoreSection section) {
        return roots.isEmpty() || roots.get().stream().anyMatch(section::mayHold);
    }

    private static Optional<List<QName>> rootsOf(Filter filter) {
        if (filter instanceof Filter.Subtree subtree) {
            return Optional.of(
                    FilterXml.elements(subtree).stream().map(Xml::name).toList());
        }
        Filter.XPath xpath = (Filter.XPath) filter;
        String bare = LITERAL.matcher(xpath.expression().trim()).replaceAll("");
        Matcher path = DOWNWARDS.matcher(PREDICATE.matcher(bare).replaceAll(""));
        if (bare.contains("..") || bare.contains("::") || !path.matches()) {
            return Optional.empty();
        }
        String namespace = path.group(1) == null ? "" : xpath.namespaces().getOrDefault(path.group(1), "");
        return Optional.of(List.of(new QName(namespace, path.group(2))));
    }
}
