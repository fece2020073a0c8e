package io.tocsin.servercore.data;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.ManagedDevice;
import io.tocsin.internal.status.ManagedDevices;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.schema.YangModuleRegistry;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Writes {@code /tocsin-state:devices}, the state of each device that the reader may see. */
public final class DeviceSection {
    private static final Map<String, List<String>> KEYS =
            Map.of("devices/device", List.of("name"), "devices/device/feed", List.of("name"));

    private DeviceSection() {}

    /** Returns a section that shows the devices as they are at the time of reading. */
    public static DatastoreSection of(ManagedDevices devices) {
        return DatastoreSection.of(YangModuleRegistry.TOCSIN_STATE, "devices", KEYS, (xml, context) -> {
            Map<String, DeviceStatus> byName = new TreeMap<>();
            devices.all().stream()
                    .map(ManagedDevice::status)
                    .filter(status -> context.view().sees(status.name()))
                    .forEach(status -> byName.put(status.name(), status));
            byName.values().forEach(status -> write(xml, status, context.counters()));
        });
    }

    private static void write(XmlWriter xml, DeviceStatus device, boolean counters) {
        xml.start("device")
                .leaf("name", device.name())
                .leaf("address", device.address())
                .leaf("state", device.state().name().toLowerCase(Locale.ROOT))
                .leaf("since", Rfc3339.format(device.since()));
        device.error().ifPresent(error -> xml.leaf("error", error));
        if (!device.owner().isEmpty()) {
            xml.leaf("owner", device.owner());
        }
        for (DeviceStatus.Feed feed : device.feeds()) {
            xml.start("feed").leaf("name", feed.name());
            if (!feed.dialect().isEmpty()) {
                xml.leaf("dialect", feed.dialect());
            }
            xml.leaf("subscribed", feed.subscribed());
            feed.error().ifPresent(error -> xml.leaf("error", error));
            xml.end();
        }
        if (counters) {
            DeviceStatus.Counters count = device.counters();
            xml.start("statistics");
            device.lastEvent().ifPresent(time -> xml.leaf("last-event", Rfc3339.format(time)));
            xml.leaf("events", count.events())
                    .leaf("bytes", count.bytes())
                    .leaf("reconnects", count.reconnects())
                    .leaf("repeats", count.repeats())
                    .leaf("gaps", count.gaps())
                    .leaf("rejected", count.rejected())
                    .leaf("repaired", count.repaired())
                    .end();
        }
        xml.end();
    }
}
