package io.tocsin.benchmarks;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.tocsin.benchmarks.peers.YangtoolsCodec;
import io.tocsin.protocol.event.Notifications;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.yang.json.JsonContent;
import io.tocsin.yang.parse.ParsedModule;
import io.tocsin.yang.schema.YangSchema;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Measures the way from an event's bytes to its RFC 7951 JSON in a string, on one thread of this process. */
final class JsonBenchmark {
    private static final String NAMESPACE = "urn:example:optics";
    private static final String MODULE = """
            module example-optics {
              yang-version 1.1; namespace "urn:example:optics"; prefix o;
              notification signal-degraded {
                leaf interface { type string; }
                leaf severity { type enumeration { enum critical; enum major; enum minor; } }
                leaf service-affecting { type boolean; }
                leaf errored-frames { type uint64; }
                leaf threshold { type union { type uint16; type enumeration { enum none; } } }
                container location { leaf shelf { type uint8; } leaf slot { type uint8 { range 1..32; } } }
                list lane {
                  key index; ordered-by user;
                  leaf index { type uint8; }
                  leaf power { type decimal64 { fraction-digits 2; } }
                }
                leaf description { type string; }
              }
            }""";

    /** Tocsin goes through the events more often, so that its rounds are not too short to time. */
    private static final int PASSES = 16;

    private static final int PEER_PASSES = 2;

    private JsonBenchmark() {}

    static List<Comparison> measure(RoundRunner rounds) throws Exception {
        List<byte[]> events =
                IntStream.range(0, 4096).mapToObj(JsonBenchmark::event).toList();
        YangSchema schema = YangSchema.compile(List.of(ParsedModule.parse(MODULE)));
        YangtoolsCodec yangtools = new YangtoolsCodec(MODULE, NAMESPACE, "signal-degraded");
        ObjectMapper json = new ObjectMapper();
        for (byte[] event : events) {
            String ours = JsonContent.ofNotification(schema, event).toString();
            if (!json.readTree(ours).equals(json.readTree(yangtools.toJson(event)))) {
                throw new IllegalStateException("Tocsin gives " + ours + ", but yangtools " + yangtools.toJson(event));
            }
        }
        EventCost peer = EventCost.measure(
                "json-yangtools", event -> !yangtools.toJson(event).isEmpty(), events, PEER_PASSES, rounds);
        EventCost tocsin = EventCost.measure(
                "json-tocsin",
                event -> !JsonContent.ofNotification(schema, event).toString().isEmpty(),
                events,
                PASSES,
                rounds);
        return List.of(Comparison.of(
                        "XML to RFC 7951 JSON, by CPU time",
                        "events/s",
                        1e6 / tocsin.cpu(),
                        "yangtools",
                        1e6 / peer.cpu())
                .atLeast(8));
    }

    /** Returns an event of about 600 bytes. */
    private static byte[] event(int number) {
        Random random = new Random(number * 7919L);
        XmlWriter xml = Notifications.start(Instant.EPOCH.plusSeconds(number))
                .start(NAMESPACE, "signal-degraded")
                .leaf("interface", "Ethernet" + random.nextInt(48))
                .leaf("severity", List.of("critical", "major", "minor").get(random.nextInt(3)))
                .leaf("service-affecting", random.nextBoolean())
                .leaf("errored-frames", Long.toUnsignedString(random.nextLong()))
                .leaf("threshold", random.nextBoolean() ? "none" : random.nextInt(9000))
                .start("location")
                .leaf("shelf", random.nextInt(4))
                .leaf("slot", 1 + random.nextInt(32))
                .end();
        for (int lane = 1; lane <= 2; lane++) {
            xml.start("lane")
                    .leaf("index", lane)
                    .leaf("power", "-" + (1 + random.nextInt(40)) + "." + random.nextInt(10) + (1 + random.nextInt(9)))
                    .end();
        }
        return xml.leaf("description", "The receiver saw errors for " + random.nextInt(900) + " seconds")
                .toBytes();
    }
}
