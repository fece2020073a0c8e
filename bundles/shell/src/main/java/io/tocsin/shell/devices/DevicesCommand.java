package io.tocsin.shell.devices;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.shell.ListCommand;
import io.tocsin.shell.ShellUser;
import io.tocsin.shell.output.HumanUnits;
import io.tocsin.shell.output.JsonObject;
import io.tocsin.shell.output.TextTable;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.apache.karaf.shell.api.action.Command;
import org.apache.karaf.shell.api.action.lifecycle.Service;

/** {@code tocsin:devices}. */
@Service
@Command(
        scope = "tocsin",
        name = "devices",
        description = "Lists the devices, and why any of them is failing.",
        detailedDescription = "FOR is how long a device has been in its state, and LAST how long ago its last event"
                + " came. In a cluster, OWNER is the node that collects from it. --format json adds its"
                + " subscriptions and all counters.")
public final class DevicesCommand extends ListCommand<DeviceStatus> {
    @Override
    protected List<DeviceStatus> items(ShellUser caller) {
        return caller.devices();
    }

    @Override
    protected TextTable table(List<DeviceStatus> devices) {
        Instant now = node.clock().instant();
        return TextTable.of(devices)
                .name("NAME", DeviceStatus::name)
                .text("ADDRESS", DeviceStatus::address)
                .name("STATE", device -> device.state().name().toLowerCase(Locale.ROOT))
                .number("FOR", device -> HumanUnits.age(device.since(), now))
                .text("OWNER", DeviceStatus::owner)
                .number("EVENTS", device -> HumanUnits.count(device.counters().events()))
                .number(
                        "LAST",
                        device -> device.lastEvent()
                                .map(last -> HumanUnits.age(last, now))
                                .orElse("-"))
                .number("GAPS", device -> HumanUnits.count(device.counters().gaps()))
                .build();
    }

    @Override
    protected List<String> remarks(ShellUser caller, List<DeviceStatus> devices) {
        return Stream.concat(DeviceProblems.of(devices).stream(), DeviceProblems.idle(node, caller, devices).stream())
                .toList();
    }

    @Override
    protected JsonObject json(DeviceStatus device) {
        DeviceStatus.Counters counters = device.counters();
        return new JsonObject()
                .put("name", device.name())
                .put("address", device.address())
                .put("state", device.state())
                .put("since", device.since())
                .put("error", device.error())
                .put("owner", device.owner().isEmpty() ? null : device.owner())
                .put("feeds", device.feeds().stream().map(DevicesCommand::feed).toList())
                .put("lastEvent", device.lastEvent())
                .put("events", counters.events())
                .put("bytes", counters.bytes())
                .put("reconnects", counters.reconnects())
                .put("repeats", counters.repeats())
                .put("gaps", counters.gaps())
                .put("rejected", counters.rejected())
                .put("repaired", counters.repaired());
    }

    @Override
    protected String whenEmpty() {
        return "No devices. tocsin:device-add adds one.";
    }

    @Override
    protected List<String> fileKinds() {
        return List.of("device-", "push-", "callhome", "southbound");
    }

    @Override
    protected boolean isListed(String name, List<DeviceStatus> devices) {
        return devices.stream()
                .anyMatch(device -> device.name().equals(name) && device.state() == DeviceStatus.State.INVALID);
    }

    private static JsonObject feed(DeviceStatus.Feed feed) {
        return new JsonObject()
                .put("name", feed.name())
                .put("dialect", feed.dialect().isEmpty() ? null : feed.dialect())
                .put("subscribed", feed.subscribed())
                .put("error", feed.error());
    }
}
