package io.tocsin.query.listing;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.json.JsonObject;
import io.tocsin.query.DeviceProblems;
import io.tocsin.query.HumanUnits;
import io.tocsin.query.NodeView;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;

/** The listing of devices. */
@Component
public final class DeviceListing implements Listing<DeviceStatus> {
    @Override
    public String name() {
        return "devices";
    }

    @Override
    public String description() {
        return "Lists the devices, and why any of them is failing.";
    }

    @Override
    public String details() {
        return "FOR is how long a device has been in its state, and LAST how long ago its last event"
                + " came. In a cluster, OWNER is the node that collects from it. --format json adds its"
                + " subscriptions and all counters.";
    }

    @Override
    public List<ListingParameter> parameters() {
        return DeviceChoice.PARAMETERS;
    }

    @Override
    public List<DeviceStatus> items(NodeView view, ListingArguments arguments) {
        DeviceChoice choice = new DeviceChoice(arguments);
        return view.devices().stream().filter(choice::includes).toList();
    }

    @Override
    public boolean isNarrowed(ListingArguments arguments) {
        return parameters().stream().map(ListingParameter::name).anyMatch(arguments::has);
    }

    @Override
    public List<Column<DeviceStatus>> columns(Instant now) {
        return List.of(
                Column.name("NAME", DeviceStatus::name),
                Column.text("ADDRESS", DeviceStatus::address),
                Column.name("STATE", device -> device.state().name().toLowerCase(Locale.ROOT)),
                Column.number("FOR", device -> HumanUnits.age(device.since(), now)),
                Column.text("OWNER", DeviceStatus::owner),
                Column.number(
                        "EVENTS", device -> HumanUnits.count(device.counters().events())),
                Column.number(
                        "LAST",
                        device -> device.lastEvent()
                                .map(last -> HumanUnits.age(last, now))
                                .orElse("-")),
                Column.number(
                        "GAPS", device -> HumanUnits.count(device.counters().gaps())));
    }

    @Override
    public List<String> remarks(NodeView view, List<DeviceStatus> devices) {
        return Stream.concat(
                        DeviceProblems.grouped(devices, Set.of()).stream(),
                        DeviceProblems.idle(view, view.devices()).stream())
                .toList();
    }

    @Override
    public JsonObject json(DeviceStatus device) {
        DeviceStatus.Counters counters = device.counters();
        return new JsonObject()
                .put("name", device.name())
                .put("address", device.address())
                .put("state", device.state())
                .put("since", device.since())
                .put("error", device.error())
                .put("owner", device.owner().isEmpty() ? null : device.owner())
                .put("labels", labels(device))
                .put("origin", device.origin())
                .put("feeds", device.feeds().stream().map(DeviceListing::feed).toList())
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
    public String whenEmpty(NodeView view) {
        return view.devices().isEmpty() ? "No devices. tocsin:device-add adds one." : "No device matches.";
    }

    @Override
    public List<String> fileKinds() {
        return List.of("device-", "push-", "callhome", "southbound");
    }

    @Override
    public boolean isListed(String name, List<DeviceStatus> devices) {
        return devices.stream()
                .anyMatch(device -> device.name().equals(name) && device.state() == DeviceStatus.State.INVALID);
    }

    private static JsonObject labels(DeviceStatus device) {
        JsonObject labels = new JsonObject();
        device.labels().forEach(labels::put);
        return labels;
    }

    private static JsonObject feed(DeviceStatus.Feed feed) {
        return new JsonObject()
                .put("name", feed.name())
                .put("dialect", feed.dialect().isEmpty() ? null : feed.dialect())
                .put("subscribed", feed.subscribed())
                .put("error", feed.error());
    }
}
