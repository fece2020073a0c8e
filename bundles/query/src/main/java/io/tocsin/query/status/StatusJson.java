package io.tocsin.query.status;

import io.tocsin.api.alarm.Alarm;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.json.JsonObject;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Writes the status as JSON. Its keys are promised to users. */
public final class StatusJson {
    private StatusJson() {}

    public static JsonObject of(StatusSnapshot snapshot, EventRates rates) {
        Map<DeviceStatus.State, Long> states = snapshot.states();
        JsonObject devices = new JsonObject();
        for (DeviceStatus.State state : DeviceStatus.State.values()) {
            devices.put(state.name().toLowerCase(Locale.ROOT), states.getOrDefault(state, 0L));
        }
        return new JsonObject()
                .put("time", snapshot.time())
                .put("eventsPerSecond", Math.round(rates.total().last() * 10) / 10.0)
                .put("store", snapshot.log().map(StatusJson::store))
                .put("devices", devices)
                .put("alarms", snapshot.alarms().map(StatusJson::alarms))
                .put("streams", snapshot.registry().map(StatusSnapshot.Registry::streams))
                .put(
                        "subscriptions",
                        snapshot.registry()
                                .map(registry -> registry.subscriptions().size()))
                .put("lagSeconds", snapshot.registry().map(StatusSnapshot.Registry::lag))
                .put("server", snapshot.server().map(StatusSnapshot.Server::address))
                .put("sessions", snapshot.server().map(StatusSnapshot.Server::sessions))
                .put(
                        "problems",
                        Stream.concat(snapshot.problems().stream(), snapshot.deviceProblems().stream())
                                .toList());
    }

    private static JsonObject alarms(Map<Alarm.Severity, Long> counts) {
        JsonObject alarms = new JsonObject();
        counts.forEach((severity, count) -> alarms.put(severity.name().toLowerCase(Locale.ROOT), count));
        return alarms;
    }

    private static JsonObject store(LogStatus log) {
        return new JsonObject()
                .put("location", log.location())
                .put("created", log.created())
                .put("aged", log.aged())
                .put("events", log.events())
                .put("bytes", log.bytes())
                .put("maxBytes", log.maxBytes() == 0 ? null : log.maxBytes());
    }
}
