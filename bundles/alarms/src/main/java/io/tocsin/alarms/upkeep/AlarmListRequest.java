package io.tocsin.alarms.upkeep;

import io.tocsin.alarms.events.TableEvents;
import io.tocsin.alarms.rules.AlarmModel;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.request.ConnectedDevice;
import io.tocsin.internal.request.DeviceRequests;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.runtime.Failures;
import java.time.Clock;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** Asks one device for its alarm lists, and makes an event of the reply. */
final class AlarmListRequest {
    private static final String LIBRARY = "urn:ietf:params:xml:ns:yang:ietf-yang-library";
    private static final String LIBRARY_1_0 = "urn:ietf:params:netconf:capability:yang-library:1.0";
    private static final String LIBRARY_1_1 = "urn:ietf:params:netconf:capability:yang-library:1.1";

    private final DeviceRequests requests;
    private final ConnectedDevice device;
    private final List<AlarmModel> candidates;

    AlarmListRequest(DeviceRequests requests, ConnectedDevice device, List<AlarmModel> candidates) {
        this.requests = requests;
        this.device = device;
        this.candidates = candidates;
    }

    /** Returns the event, or nothing if the device advertises no list. Its time is never before {@code gap}. */
    CompletableFuture<Optional<LogEntry>> send(Instant gap, Clock clock) {
        return advertised().thenCompose(models -> {
            if (models.isEmpty()) {
                return CompletableFuture.completedFuture(Optional.empty());
            }
            Instant requested = Collections.max(List.of(gap, clock.instant()));
            return get(xml -> models.forEach(model -> model.writeFilter(xml)))
                    .thenApply(data -> Optional.of(TableEvents.listRead(models, data, requested, clock.instant())));
        });
    }

    /** A hello does not list modules of YANG 1.1, such as ietf-alarms (RFC 7950 section 5.6.4), but the library does. */
    private CompletableFuture<List<AlarmModel>> advertised() {
        List<AlarmModel> inHello = candidates.stream()
                .filter(model -> device.has(model.namespace()))
                .toList();
        if (!device.has(LIBRARY_1_0) && !device.has(LIBRARY_1_1)) {
            return CompletableFuture.completedFuture(inHello);
        }
        return get(this::writeLibraryFilter).handle((library, failure) -> {
            if (failure != null && inHello.isEmpty()) {
                throw new CompletionException(Failures.rootCause(failure));
            }
            return candidates.stream()
                    .filter(model -> inHello.contains(model) || (failure == null && isImplemented(model, library)))
                    .toList();
        });
    }

    private void writeLibraryFilter(XmlWriter xml) {
        boolean nmda = device.has(LIBRARY_1_1);
        xml.start(LIBRARY, nmda ? "yang-library" : "modules-state");
        if (nmda) {
            xml.start("module-set");
        }
        candidates.forEach(
                model -> xml.start("module").leaf("name", model.module()).end());
    }

    private static boolean isImplemented(AlarmModel model, Element library) {
        NodeList modules = library.getElementsByTagNameNS(LIBRARY, "module");
        return IntStream.range(0, modules.getLength())
                .mapToObj(modules::item)
                .anyMatch(module -> Xml.text(module, "name").equals(Optional.of(model.module()))
                        && !Xml.text(module, "conformance-type").equals(Optional.of("import")));
    }

    private CompletableFuture<Element> get(Consumer<XmlWriter> filter) {
        XmlWriter xml =
                new XmlWriter().start(Namespaces.BASE, "get").start("filter").attribute("type", "subtree");
        filter.accept(xml);
        // Only data says that there are no alarms. Any other reply must not clear them.
        return requests.call(device.name(), xml.toString())
                .thenApply(reply -> Xml.child(reply, "data")
                        .orElseThrow(() -> new IllegalStateException("its reply has no <data>")));
    }
}
