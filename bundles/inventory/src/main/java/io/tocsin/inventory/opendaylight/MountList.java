package io.tocsin.inventory.opendaylight;

import io.tocsin.internal.text.Texts;
import io.tocsin.inventory.source.InventoryContents;
import io.tocsin.inventory.source.InventoryRow;
import io.tocsin.json.JsonReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Turns the controller's topology into rows. It takes only the name, the host and the port of a mount, and never its
 * login. An answer that is not that topology is an error, so that it cannot pass for a list without devices.
 */
final class MountList {
    static final String TOPOLOGY_ID = "topology-netconf";
    static final String TOCSIN_ALLOWED = "tocsin.allowed";

    private final OwnServer ownServer;
    private final boolean inventoryDecidesOnTocsins;

    /** Unless the inventory's file decides that itself, its devices are refused if they turn out to be Tocsins. */
    MountList(OwnServer ownServer, boolean inventoryDecidesOnTocsins) {
        this.ownServer = ownServer;
        this.inventoryDecidesOnTocsins = inventoryDecidesOnTocsins;
    }

    InventoryContents read(byte[] answer) throws IOException {
        List<InventoryRow> rows = new ArrayList<>();
        for (Object node : nodes(answer)) {
            row(node).ifPresent(rows::add);
        }
        // The controller's order changes from one answer to the next.
        rows.sort(Comparator.comparing(InventoryRow::name));
        return new InventoryContents(rows, List.of(), List.of());
    }

    private static List<?> nodes(byte[] answer) throws IOException {
        Object document;
        try {
            document = JsonReader.read(answer);
        } catch (IOException e) {
            // The parser's message may quote a password.
            throw new IOException("answers with something that is not JSON");
        }
        if (member(document, "topology") instanceof List<?> topologies) {
            for (Object topology : topologies) {
                if (TOPOLOGY_ID.equals(member(topology, "topology-id"))) {
                    Object nodes = member(topology, "node");
                    if (nodes == null || nodes instanceof List) {
                        return nodes instanceof List<?> list ? list : List.of();
                    }
                }
            }
        }
        throw new IOException("answers with JSON that is not the topology " + TOPOLOGY_ID);
    }

    private Optional<InventoryRow> row(@Nullable Object node) throws IOException {
        if (!(member(node, "node-id") instanceof String name) || name.isBlank()) {
            throw new IOException("answers with a node that has no node-id");
        }
        String place = "mount " + Texts.quote(name);
        // Releases from netconf 8 on keep these leaves in a container.
        Object container = member(node, "netconf-node");
        Object mount = container == null ? node : container;
        if (!(member(mount, "host") instanceof String host) || host.isBlank()) {
            return Optional.of(InventoryRow.wrong(name, place, "has no host"));
        }
        Map<String, String> values = new HashMap<>(Map.of("host", host));
        Object port = member(mount, "port");
        if (port != null) {
            values.put(
                    "port",
                    port instanceof Number || port instanceof String ? Texts.shorten(port.toString(), 20) : "?");
        }
        if (ownServer.isAt(host, values.getOrDefault("port", ""))) {
            return Optional.empty();
        }
        if (Boolean.TRUE.equals(member(mount, "tcp-only"))) {
            return Optional.of(
                    InventoryRow.wrong(name, place, "is mounted over plain TCP, which Tocsin does not speak"));
        }
        if ("TLS".equals(member(member(mount, "protocol"), "name"))) {
            return Optional.of(
                    InventoryRow.wrong(name, place, "is mounted over TLS, so it needs a device file of its own"));
        }
        if (!inventoryDecidesOnTocsins) {
            values.put(TOCSIN_ALLOWED, "false");
        }
        return Optional.of(InventoryRow.of(name, place, values));
    }

    /** Returns a member of an object, whether or not its name is qualified by a module (RFC 7951 section 4). */
    private static @Nullable Object member(@Nullable Object object, String name) {
        if (!(object instanceof Map<?, ?> members)) {
            return null;
        }
        for (String module : List.of("netconf-node-topology:", "network-topology:", "")) {
            Object value = members.get(module + name);
            if (value != null) {
                return value;
            }
        }
        return null;
    }
}
