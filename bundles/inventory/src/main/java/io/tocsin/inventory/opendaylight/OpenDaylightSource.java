package io.tocsin.inventory.opendaylight;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.Settings;
import io.tocsin.inventory.source.InventoryContents;
import io.tocsin.inventory.source.InventorySource;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;

/** Follows the NETCONF mounts of an OpenDaylight controller, by asking for them at each refresh. */
public final class OpenDaylightSource implements InventorySource {
    /** The keys of this source all start with this. */
    public static final String KEY_PREFIX = "opendaylight.";

    /**
     * Only the configuration is asked for. The operational state is empty while the controller starts, which would
     * remove every device, and it lists each device's modules, which makes it hundreds of times larger.
     */
    private static final String TOPOLOGY =
            "/data/network-topology:network-topology/topology=" + MountList.TOPOLOGY_ID + "?content=config";

    private static final Duration DEFAULT_REFRESH = Duration.ofSeconds(30);
    private static final Duration MIN_REFRESH = Duration.ofSeconds(1);

    private final ControllerClient client;
    private final MountList mounts;
    private final Duration interval;

    /** Checks the keys of an inventory that has {@code opendaylight.url}. It sends nothing yet. */
    public OpenDaylightSource(Settings settings, ConfigFiles files) throws ConfigException {
        client = new ControllerClient(settings);
        mounts = new MountList(new OwnServer(files), settings.has(MountList.TOCSIN_ALLOWED));
        interval = settings.optional("refresh").isEmpty() ? DEFAULT_REFRESH : settings.duration("refresh", MIN_REFRESH);
    }

    @Override
    public Optional<InventoryContents> read() throws IOException {
        try {
            return Optional.of(mounts.read(client.get(TOPOLOGY)));
        } catch (IOException e) {
            throw new IOException(location() + " " + e.getMessage(), e);
        }
    }

    @Override
    public Duration interval() {
        return interval;
    }

    @Override
    public String location() {
        return "OpenDaylight at " + client.root();
    }

    @Override
    public void close() {
        client.close();
    }
}
