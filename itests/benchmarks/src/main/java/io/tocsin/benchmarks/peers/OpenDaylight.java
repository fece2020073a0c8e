package io.tocsin.benchmarks.peers;

import io.tocsin.benchmarks.probe.ControlChannel;
import io.tocsin.benchmarks.probe.EventCounter;
import io.tocsin.harness.OpenDaylightClient;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.w3c.dom.Element;

/** OpenDaylight's NETCONF client, which parses each notification to a DOM. This counts them and stores nothing. */
public final class OpenDaylight {
    private final EventCounter tally = new EventCounter();

    private OpenDaylight() {}

    /** Takes the order {@code connect HOST PORT USER PASSWORD}, and those of a {@link EventCounter}. */
    public static void main(String[] unused) throws IOException {
        OpenDaylight client = new OpenDaylight();
        Map<String, ControlChannel.Handler> orders = new HashMap<>(client.tally.orders());
        orders.put("connect", device -> client.subscribe(device.split(" ", 4)));
        try {
            ControlChannel.serve(orders);
        } finally {
            System.exit(0);
        }
    }

    private String subscribe(String[] device) {
        new OpenDaylightClient(device[0], Integer.parseInt(device[1]), device[2], device[3], this::count).subscribe("");
        return "subscribed";
    }

    private void count(Element notification) {
        if (tally.isTiming()) {
            tally.time(Instant.parse(notification.getFirstChild().getTextContent()));
        }
        tally.add(1);
    }
}
