package io.tocsin.soak;

import io.tocsin.protocol.framing.Framing;
import io.tocsin.simulator.DeviceBuilder;
import io.tocsin.simulator.DeviceDialect;
import io.tocsin.simulator.Quirk;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;

/** One device of the soak. What it sends follows from the number of its alarms, so that nothing need be recorded. */
record SoakDevice(String name, SimulatedDevice device, boolean callsHome) {
    /** Sent several times in a row, with the same bytes: only counting tells the copies from repeats. */
    static final String TWIN = "<heartbeat xmlns=\"urn:tocsin:soak\"/>";

    static final String LAST = "<last xmlns=\"urn:tocsin:soak\"/>";

    /** Neighbouring numbers differ in dialect, framing, clock, replay marker and who dials. */
    static SoakDevice start(Simulator simulator, int number) throws IOException {
        InstantSource clock = InstantSource.offset(InstantSource.system(), Duration.ofHours(7L * (number % 3 - 1)));
        DeviceBuilder builder = simulator
                .device()
                .replayLog(Integer.MAX_VALUE)
                .speaks(number % 2 == 0 ? DeviceDialect.RFC_5277 : DeviceDialect.RFC_8639)
                .framing(number % 5 == 0 ? Framing.END_OF_MESSAGE : Framing.CHUNKED)
                .clock(number % 4 < 2 ? clock : InstantSource.tick(clock, Duration.ofSeconds(1)));
        if (number % 7 == 6) {
            builder.quirks(Quirk.NO_REPLAY_MARKER);
        }
        return new SoakDevice("soak-" + number, builder.start(), number % 9 == 3);
    }

    static int twinsAfter(long alarm) {
        return alarm > 0 && alarm % 40 == 0 ? 3 : 0;
    }

    Map<String, String> configuration() {
        Map<String, String> keys = device.configuration();
        keys.put("reconnect.max", "1s");
        if (callsHome) {
            keys.remove("host");
            keys.remove("port");
            keys.put("callhome", "true");
        }
        return keys;
    }

    boolean isSubscribed() {
        return device.subscriptions() > 0;
    }

    /** Sends the alarms up to this number, with their twins. */
    void sendUpTo(long last) {
        for (long alarm = device.alarmsEmitted() + 1; alarm <= last; alarm++) {
            device.emitAlarms(1);
            var time = device.now();
            for (int twin = 0; twin < twinsAfter(alarm); twin++) {
                device.emit(TWIN, time);
            }
        }
    }
}
