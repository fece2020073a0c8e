package io.tocsin.servercore.subscription;

import io.tocsin.api.Filter;
import io.tocsin.internal.access.NamedFilter;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.data.Datastores;
import io.tocsin.servercore.rpc.FilterElementNames;
import io.tocsin.servercore.rpc.FilterXml;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The parameters of a dynamic subscription.
 *
 * @param filterName the named filter that {@code filter} follows
 */
record SubscriptionTerms(
        Target target, Optional<String> filterName, Optional<Filter> filter, Optional<Instant> stopTime) {
    static final String ENCODE_XML = "encode-xml";
    static final String ENCODE_JSON = "encode-json";
    static final Duration CENTISECOND = Duration.ofMillis(10);

    /** Says what is subscribed to, and how. */
    sealed interface Target {}

    /** A target that is a datastore. */
    sealed interface Push extends Target {
        Datastores.Name datastore();
    }

    record Events(String stream, Optional<Instant> replayStart) implements Target {}

    record Periodic(Datastores.Name datastore, Duration period, Optional<Instant> anchor) implements Push {}

    record OnChange(Datastores.Name datastore, Duration dampening, boolean syncOnStart, List<String> excluded)
            implements Push {}

    NamedFilter.Kind filterKind() {
        return target instanceof Push ? NamedFilter.Kind.SELECTION : NamedFilter.Kind.STREAM;
    }

    SubscriptionTerms with(Filter newFilter) {
        return new SubscriptionTerms(target, filterName, Optional.of(newFilter), stopTime);
    }

    /** Writes the terms as {@code /subscriptions} and {@code subscription-modified} show them. */
    void writeTo(XmlWriter xml, Optional<String> encoding) {
        if (target instanceof Push push) {
            push.datastore()
                    .writeTo(xml.start(Namespaces.YANG_PUSH, "datastore"))
                    .end();
        }
        if (filterName.isPresent()) {
            FilterElementNames names = FilterElementNames.of(filterKind());
            xml.start(names.namespace(), names.reference())
                    .text(filterName.get())
                    .end();
        } else {
            filter.ifPresent(inline -> FilterXml.write(xml, filterKind(), inline));
        }
        if (target instanceof Events events) {
            xml.leaf("stream", events.stream());
            events.replayStart().ifPresent(time -> xml.leaf("replay-start-time", Rfc3339.format(time)));
        }
        stopTime.ifPresent(time -> xml.leaf("stop-time", Rfc3339.format(time)));
        encoding.ifPresent(identity -> xml.leaf("encoding", identity));
        if (target instanceof Periodic periodic) {
            xml.start(Namespaces.YANG_PUSH, "periodic")
                    .leaf("period", periodic.period().dividedBy(CENTISECOND));
            periodic.anchor().ifPresent(time -> xml.leaf("anchor-time", Rfc3339.format(time)));
            xml.end();
        } else if (target instanceof OnChange onChange) {
            xml.start(Namespaces.YANG_PUSH, "on-change")
                    .leaf("dampening-period", onChange.dampening().dividedBy(CENTISECOND))
                    .leaf("sync-on-start", onChange.syncOnStart());
            onChange.excluded().forEach(change -> xml.leaf("excluded-change", change));
            xml.end();
        }
    }
}
