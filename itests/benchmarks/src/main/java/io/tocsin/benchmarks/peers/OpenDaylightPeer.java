package io.tocsin.benchmarks.peers;

import io.tocsin.benchmarks.probe.ControlChannel;
import io.tocsin.benchmarks.probe.DeliveryCounter;
import io.tocsin.harness.OpenDaylightClient;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.w3c.dom.Element;

/** Runs OpenDaylight's NETCONF client, which parses each notification into a DOM. It counts them and stores nothing. */
public final class OpenDaylightPeer {
    private final DeliveryCounter counter = new DeliveryCounter();

    private OpenDaylightPeer() {}

    /** Serves the command {@code connect HOST PORT USER PASSWORD}, and the commands of an {@link DeliveryCounter}. */
    public static void main(String[] unused) throws IOException {
        OpenDaylightPeer client = new OpenDaylightPeer();
        Map<String, ControlChannel.Handler> commands = new HashMap<>(client.counter.commands());
        commands.put("connect", device -> client.subscribe(device.split(" ", 4)));
        try {
            ControlChannel.serve(commands);
        } finally {
            System.exit(0);
        }
    }

    private String subscribe(String[] device) {
        new OpenDaylightClient(device[0], Integer.parseInt(device[1]), device[2], device[3], this::count).subscribe("");
        return "subscribed";
    }

    private void count(Element notification) {
        if (counter.isTiming()) {
            counter.recordDelay(Instant.parse(notification.getFirstChild().getTextContent()));
        }
        counter.add(1);
    }
}
