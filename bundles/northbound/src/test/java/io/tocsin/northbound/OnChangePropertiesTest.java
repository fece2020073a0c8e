package io.tocsin.northbound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlWriter;
import java.io.IOException;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterProperty;
import net.jqwik.api.lifecycle.BeforeProperty;
import org.w3c.dom.Element;

/** A receiver that applies each patch to the first update has the datastore's contents. */
class OnChangePropertiesTest {
    private static final List<String> NAMES = List.of("a", "b/c", "d,e=f %", "ü<&", "");
    private static final List<String> SELECTIONS = List.of(
            "/example-network:network",
            "//example-network:link[example-network:speed > 0]",
            "//example-network:tag | //example-network:log",
            "/example-network:network[example-network:name = 1]");

    private final NetworkStateProvider network = new NetworkStateProvider();
    private ServerFixture fixture;
    private NetconfTestClient client;

    @BeforeProperty
    void start() throws IOException {
        fixture = new ServerFixture();
        fixture.core.addProvider(network);
        client = fixture.connect("reader");
    }

    @AfterProperty
    void stop() throws IOException {
        fixture.close();
    }

    @Property(seed = "8641", tries = 50)
    void thePatchesAppliedToTheFirstUpdateGiveTheDatastore(@ForAll long seed) {
        Random random = new Random(seed);
        String selection = SELECTIONS.get(random.nextInt(SELECTIONS.size()));
        network.set(state(random));
        String id = client.establish(
                PushParameters.selecting(selection) + PushParameters.onChange("dampening-period", 100));
        Element copy = client.next("push-update").first("datastore-contents").root();

        for (int step = 0; step < 3; step++) {
            for (int changes = 1 + random.nextInt(2); changes > 0; changes--) {
                network.show(state(random));
            }
            fixture.advance(Duration.ofSeconds(1));
            // A change of the rules makes it look at once, and that is over before the next request is served.
            fixture.allow("viewer", "*");
            client.drain().forEach(update -> update.all("edit").forEach(edit -> apply(edit, copy)));

            ReceivedXml data = client.rpc("<get><filter type='xpath' select='" + selection + "'/></get>")
                    .first("data");
            assertThat(canonical(copy)).isEqualTo(canonical(data.root()));
        }
        client.dynamic("delete", "<id>" + id + "</id>").assertOk();
    }

    /** Leaves, a list with two keys, leaf-lists, a container that comes and goes, and a list without keys. */
    private static String state(Random random) {
        StringBuilder xml = new StringBuilder(maybe(random, "name"));
        for (String from : NAMES) {
            for (String to : NAMES.subList(2, 4)) {
                if (random.nextBoolean()) {
                    XmlWriter more = new XmlWriter().raw(maybe(random, "speed"));
                    NAMES.stream().filter(any -> random.nextInt(4) == 0).forEach(tag -> more.leaf("tag", tag));
                    String optics = random.nextBoolean() ? "<optics> " + maybe(random, "power") + "</optics>" : "";
                    xml.append(NetworkStateProvider.link(from, to, more + optics));
                }
            }
        }
        xml.append("<log>");
        for (int lines = random.nextInt(3); lines > 0; lines--) {
            xml.append("<line>").append(maybe(random, "text")).append("</line>");
        }
        return xml.append("</log>").toString();
    }

    private static String maybe(Random random, String leaf) {
        int value = random.nextInt(4);
        return value == 3
                ? ""
                : new XmlWriter().leaf(leaf, value == 2 ? "" : value).toString();
    }

    /** RFC 8072, except that creating what exists and deleting what does not are no errors (RFC 8641 section 3.5.2). */
    private static void apply(ReceivedXml edit, Element data) {
        List<String> steps = List.of(edit.text("target").substring(1).split("/", -1));
        Element parent = data;
        for (String step : steps.subList(0, steps.size() - 1)) {
            parent = find(parent, step).orElseThrow();
        }
        Optional<Element> old = find(parent, steps.get(steps.size() - 1));
        assertThat(old.isPresent() || !edit.text("operation").equals("replace"))
                .as("%s has a target", edit)
                .isTrue();
        old.ifPresent(parent::removeChild);
        if (!edit.text("operation").equals("delete")) {
            parent.appendChild(data.getOwnerDocument()
                    .importNode(Xml.children(edit.first("value").root()).get(0), true));
            assertThat(find(parent, steps.get(steps.size() - 1)))
                    .as("the value of %s is its target", edit)
                    .isPresent();
        }
    }

    private static Optional<Element> find(Element parent, String step) {
        String[] parts = step.replace("example-network:", "").split("[=,]", -1);
        List<String> wanted = Stream.of(parts)
                .skip(1)
                .map(key -> URLDecoder.decode(key, UTF_8))
                .toList();
        List<Element> found = Xml.children(parent, parts[0]).stream()
                .filter(child -> keys(child).equals(wanted))
                .toList();
        assertThat(found).as(step).hasSizeLessThan(2);
        return found.stream().findFirst();
    }

    private static List<String> keys(Element node) {
        return switch (node.getLocalName()) {
            case "link" ->
                Stream.of("from", "to").map(new ReceivedXml(node)::text).toList();
            case "tag" -> List.of(node.getTextContent());
            default -> List.of();
        };
    }

    /** Order counts only among the entries that have no keys. */
    private static String canonical(Element node) {
        Stream<String> children = Xml.children(node).stream().map(child -> Xml.name(child) + canonical(child));
        return Xml.children(node).isEmpty()
                ? "=" + node.getTextContent().strip()
                : (node.getLocalName().equals("log") ? children : children.sorted())
                        .toList()
                        .toString();
    }
}
