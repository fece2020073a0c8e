package io.tocsin.southbound.netconf;

import io.tocsin.internal.status.DeviceTestStep;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.southbound.resume.Arrival;
import io.tocsin.southbound.resume.ReplayLogInfo;
import io.tocsin.southbound.settings.DeviceSettings;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * The session of {@code tocsin:device-test}. It reads a device's hello and its streams, reports what it found, and
 * subscribes to nothing.
 */
public final class InspectionSession extends ClientSession {
    /** What an operator can try when a device sends its hello and then does not answer. */
    public static final String FORMAT_ADVICE =
            "Try xml.declaration = true, or framing = end-of-message. Left at auto, Tocsin tries both by itself.";

    private static final int MAX_LIST_LENGTH = 400;

    private final DeviceSettings settings;
    private final Consumer<DeviceTestStep> steps;

    public InspectionSession(DeviceSettings settings, Instant now, Consumer<DeviceTestStep> steps, Output output) {
        super(settings.limits(), now, output);
        this.settings = settings;
        this.steps = steps;
    }

    @Override
    void onHello(Hello device) {
        String offers = offer(device, Hello.NOTIFICATION, "RFC 5277")
                + offer(device, Namespaces.SUBSCRIBED_NOTIFICATIONS, "RFC 8639")
                + offer(device, Namespaces.YANG_PUSH, "YANG-Push");
        steps.accept(new DeviceTestStep(
                "hello",
                true,
                "NETCONF " + describeFormat() + offers,
                offers.isEmpty() ? "The hello lists no notifications. If subscribing fails, enable them." : ""));
        StreamDiscovery.run(this, DialectOrder.forStreams(settings.dialect(), device), streams -> {
            steps.accept(checkStreams(streams));
            end(new SessionEnd(SessionEnd.Kind.DONE, "the test is over"));
        });
    }

    @Override
    void onNotification(Arrival ignored) {}

    private DeviceTestStep checkStreams(Map<String, ReplayLogInfo> streams) {
        if (!deviceHasAnswered()) {
            return new DeviceTestStep("streams", false, "the device answered no request", FORMAT_ADVICE);
        }
        if (streams.isEmpty()) {
            return new DeviceTestStep("streams", true, "the device lists none; Tocsin subscribes all the same", "");
        }
        String listed = streams.entrySet().stream()
                .map(stream -> stream.getKey() + (stream.getValue().unsupported() ? " (no replay)" : ""))
                .collect(Collectors.joining(", "));
        String detail = Texts.printable(Texts.shorten(listed, MAX_LIST_LENGTH));
        List<String> unknown = settings.streams().stream()
                .filter(name -> !streams.containsKey(name))
                .toList();
        if (!unknown.isEmpty()) {
            return new DeviceTestStep(
                    "streams",
                    false,
                    "no stream " + Texts.quote(unknown.get(0)) + " among " + detail,
                    "Set streams to names that the device lists.");
        }
        boolean lossy = settings.streams().stream()
                .anyMatch(name ->
                        streams.getOrDefault(name, ReplayLogInfo.UNKNOWN).unsupported());
        return new DeviceTestStep(
                "streams", true, detail, lossy ? "Enable replay on the device, or outages will leave gaps." : "");
    }

    private static String offer(Hello device, String capability, String name) {
        return device.has(capability) ? ", " + name : "";
    }
}
