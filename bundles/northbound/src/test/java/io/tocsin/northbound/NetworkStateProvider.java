package io.tocsin.northbound;

import io.tocsin.api.state.StateProvider;
import io.tocsin.protocol.xml.XmlWriter;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Predicate;

/** The state of an imagined controller, as the test sets it. */
final class NetworkStateProvider implements StateProvider {
    static final String NAMESPACE = "urn:example:network";
    static final String ALL = PushParameters.selecting("/example-network:network");
    static final Map<String, List<String>> KEYS =
            Map.of("network/link", List.of("from", "to"), "network/link/tag", List.of("."));

    private final AtomicInteger reads = new AtomicInteger();
    private volatile Function<Predicate<String>, String> content = visible -> "";

    static String link(String from, String to, String more) {
        return "<link>" + new XmlWriter().leaf("from", from).leaf("to", to) + more + "</link>";
    }

    void set(String xml) {
        compute(visible -> xml);
    }

    void compute(Function<Predicate<String>, String> from) {
        content = from;
    }

    /** Returns once an on-change subscription has looked at the new state. */
    void show(String xml) {
        set(xml);
        int before = reads.get();
        ServerFixture.until(() -> reads.get() > before + 1);
    }

    @Override
    public String module() {
        return """
                // module decoy { namespace "urn:decoy"; }
                module example-network {
                  namespace "urn:example:" + 'network';
                  prefix net;
                  revision 2024-01-01;
                  revision 2025-02-02 { description "The latest; namespace none;"; }
                }""";
    }

    @Override
    public Map<String, List<String>> keys() {
        return KEYS;
    }

    @Override
    public String state(Predicate<String> visible) {
        reads.incrementAndGet();
        return "<network xmlns='" + NAMESPACE + "'>" + content.apply(visible) + "</network>";
    }
}
