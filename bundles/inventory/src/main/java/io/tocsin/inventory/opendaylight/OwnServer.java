package io.tocsin.inventory.opendaylight;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.util.Map;
import java.util.TreeMap;

/**
 * Recognises the address of this node's own NETCONF server, which a controller may have mounted like a device. A Tocsin
 * that is mounted by any other address is recognised later, by its hello.
 */
final class OwnServer {
    private static final String PID = "io.tocsin.server";
    private static final String DEFAULT_HOST = "127.0.0.1";
    private static final String DEFAULT_PORT = "8830";

    private final ConfigFiles files;

    OwnServer(ConfigFiles files) {
        this.files = files;
    }

    /** It looks a name up only if the port is the server's, and may block for that. */
    boolean isAt(String host, String port) {
        try {
            Map<String, String> keys = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
            ConfigDefinition server = files.definitions(PID).get("");
            if (server != null) {
                keys.putAll(server.text());
            }
            if (!port.equals(keys.getOrDefault("port", DEFAULT_PORT))) {
                return false;
            }
            InetAddress bound = InetAddress.getByName(keys.getOrDefault("host", DEFAULT_HOST));
            InetAddress mounted = InetAddress.getByName(host);
            return bound.isAnyLocalAddress()
                    ? mounted.isLoopbackAddress() || NetworkInterface.getByInetAddress(mounted) != null
                    : bound.equals(mounted);
        } catch (IOException | ConfigException unknown) {
            return false;
        }
    }
}
