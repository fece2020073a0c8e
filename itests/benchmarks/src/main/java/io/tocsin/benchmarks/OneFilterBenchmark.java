package io.tocsin.benchmarks;

import io.tocsin.api.Filter;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.filter.FilterResult;
import io.tocsin.protocol.event.Notifications;
import java.io.ByteArrayInputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import org.jaxen.dom.DOMXPath;

/**
 * Measures the first filters of RFC 5277 sections 5.1 and 5.2, from an event's bytes to the result, on one thread of
 * this process.
 */
final class OneFilterBenchmark {
    private static final String EXAMPLE = "http://example.com/event/1.0";
    private static final String XPATH = "/ex:event[ex:eventClass='fault' and "
            + "(ex:severity='minor' or ex:severity='major' or ex:severity='critical')]";
    private static final String SUBTREE = Stream.of("critical", "major", "minor")
            .map(severity -> "<event xmlns='" + EXAMPLE + "'><eventClass>fault</eventClass><severity>" + severity
                    + "</severity></event>")
            .collect(Collectors.joining());
    private static final int PASSES = 20;

    private final List<byte[]> events =
            IntStream.range(0, 4096).mapToObj(OneFilterBenchmark::event).toList();

    private OneFilterBenchmark() {}

    static List<Comparison> measure(RoundRunner rounds) throws Exception {
        OneFilterBenchmark benchmark = new OneFilterBenchmark();
        EventCost peer = EventCost.measure("filter-dom", domAndJaxen(), benchmark.events, PASSES, rounds);
        List<Comparison> comparisons = new ArrayList<>();
        for (Filter filter : List.of(Filter.xpath(XPATH, Map.of("ex", EXAMPLE)), Filter.subtree(SUBTREE))) {
            String work = "One " + (filter instanceof Filter.XPath ? "XPath" : "subtree") + " filter";
            EventCost tocsinResult =
                    EventCost.measure("filter-tocsin", tocsin(filter), benchmark.events, PASSES, rounds);
            if (tocsinResult.passed() != peer.passed()) {
                throw new IllegalStateException(
                        work + " passed " + tocsinResult.passed() + " events, not " + peer.passed());
            }
            comparisons.add(Comparison.of(
                            work + ", bytes to verdict",
                            "events/s",
                            1e6 / tocsinResult.wall(),
                            "DOM + Jaxen",
                            1e6 / peer.wall())
                    .atLeast(2.5));
            comparisons.add(
                    Comparison.of(work + ", CPU an event", "µs", tocsinResult.cpu(), "DOM + Jaxen", peer.cpu()));
        }
        return comparisons;
    }

    private static EventCost.Work tocsin(Filter filter) {
        FilterEngine engine = new DefaultFilterEngine();
        CompiledFilter compiled = engine.compile(filter);
        return event -> compiled.test(engine.candidate(event)) == FilterResult.PASS;
    }

    /** Sets up the baseline in its fastest form, with one parser, one compiled expression and no deferred nodes. */
    private static EventCost.Work domAndJaxen() throws Exception {
        DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
        factory.setFeature("http://apache.org/xml/features/dom/defer-node-expansion", false);
        DocumentBuilder parser = factory.newDocumentBuilder();
        DOMXPath xpath = new DOMXPath("/*" + XPATH);
        xpath.addNamespace("ex", EXAMPLE);
        return event -> xpath.booleanValueOf(parser.parse(new ByteArrayInputStream(event)));
    }

    /** Returns an event like those of RFC 5277 section 5, with enough further leaves to make about 600 bytes. */
    private static byte[] event(int number) {
        Random random = new Random(number * 7919L);
        String card = "Ethernet" + random.nextInt(48);
        return Notifications.start(Instant.EPOCH.plusSeconds(number))
                .start(EXAMPLE, "event")
                .leaf("eventClass", List.of("fault", "fault", "state", "config").get(random.nextInt(4)))
                .start("reportingEntity")
                .leaf("card", card)
                .leaf("chassis", "chassis-" + random.nextInt(500))
                .leaf("serialNumber", "SN" + random.nextInt(Integer.MAX_VALUE))
                .end()
                .leaf(
                        "severity",
                        List.of("critical", "major", "minor", "warning", "cleared")
                                .get(random.nextInt(5)))
                .leaf(
                        "probableCause",
                        List.of("lossOfSignal", "highBitErrorRate", "overheating")
                                .get(random.nextInt(3)))
                .leaf(
                        "description",
                        "The counter of " + card + " crossed its threshold of " + random.nextInt(9000)
                                + " errors in the last interval of fifteen minutes")
                .leaf("operState", random.nextBoolean() ? "enabled" : "disabled")
                .leaf("sequence", number)
                .toBytes();
    }
}
