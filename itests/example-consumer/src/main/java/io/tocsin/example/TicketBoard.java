package io.tocsin.example;

import io.tocsin.api.state.StateProvider;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.osgi.service.component.annotations.Component;

/** Shows NETCONF clients how many tickets each device has had since this bundle started. */
@Component(service = {TicketBoard.class, StateProvider.class})
public final class TicketBoard implements StateProvider {
    private final Map<String, Long> counts = new ConcurrentSkipListMap<>();

    void count(String device) {
        counts.merge(device, 1L, Long::sum);
    }

    @Override
    public String module() {
        return """
                module example-tickets {
                  namespace "urn:example:tickets";
                  prefix et;
                  revision 2026-12-20;

                  container tickets {
                    config false;
                    list device {
                      key name;
                      leaf name { type string; }
                      leaf count { type uint64; }
                    }
                  }
                  notification ticket {
                    leaf link { type string; }
                  }
                }
                """;
    }

    @Override
    public Map<String, List<String>> keys() {
        return Map.of("tickets/device", List.of("name"));
    }

    @Override
    public String state(Predicate<String> visible) {
        return counts.entrySet().stream()
                .filter(device -> visible.test(device.getKey()))
                .map(device -> "<device><name>%s</name><count>%s</count></device>"
                        .formatted(Tickets.escape(device.getKey()), device.getValue()))
                .collect(Collectors.joining("", "<tickets xmlns='urn:example:tickets'>", "</tickets>"));
    }
}
