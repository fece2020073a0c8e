package io.tocsin.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlWriter;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Generates the alarms of a busy router, which are 600 bytes long on average. Each alarm has a {@code <sequence>}
 * number that identifies it and decides its content. The bodies are built once, so that an alarm costs little more than
 * a copy.
 */
public final class AlarmGenerator {
    /** The namespace of every alarm. */
    public static final String NAMESPACE = "urn:tocsin:simulator";

    /** The local names of the alarms' elements. Each has {@code severity}, {@code resource} and {@code text}. */
    public static final List<String> TYPES =
            List.of("link-state", "bgp-neighbor", "optical-power", "temperature", "config-commit", "login-failure");

    private static final int DISTINCT_BODIES = 4093;
    private static final String SEQUENCE_TAG = "<sequence>";
    private static final List<Body> BODIES =
            IntStream.range(0, DISTINCT_BODIES).mapToObj(AlarmGenerator::body).toList();
    private static final int SEED_MULTIPLIER = 1_000_003;

    @SuppressWarnings("ArrayRecordComponent")
    private record Body(String type, byte[] beforeNumber, byte[] afterNumber) {}

    private AlarmGenerator() {}

    /** Returns the whole notification that a device sends as the alarm with this number. */
    public static byte[] notification(Instant eventTime, long sequence) {
        return render(start(eventTime), sequence);
    }

    /** Returns the sequence number in an alarm's XML, or -1 for any other event. */
    public static long sequenceOf(String notification) {
        int position = notification.lastIndexOf(SEQUENCE_TAG);
        if (position < 0 || !notification.contains(NAMESPACE)) {
            return -1;
        }
        return Long.parseLong(
                notification, position + SEQUENCE_TAG.length(), notification.indexOf('<', position + 1), 10);
    }

    /** Returns which of {@link #TYPES} the alarm with this number has. */
    public static String typeOf(long sequence) {
        return BODIES.get((int) (sequence % DISTINCT_BODIES)).type();
    }

    static byte[] start(Instant eventTime) {
        return ("<notification xmlns=\"" + Namespaces.NOTIFICATION + "\"><eventTime>" + Rfc3339.format(eventTime)
                        + "</eventTime>")
                .getBytes(UTF_8);
    }

    static byte[] render(byte[] start, long sequence) {
        Body body = BODIES.get((int) (sequence % DISTINCT_BODIES));
        byte[] number = Long.toString(sequence).getBytes(UTF_8);
        return ByteBuffer.allocate(start.length + body.beforeNumber.length + number.length + body.afterNumber.length)
                .put(start)
                .put(body.beforeNumber)
                .put(number)
                .put(body.afterNumber)
                .array();
    }

    private static Body body(int number) {
        Random random = new Random((long) number * number * SEED_MULTIPLIER + number);
        String type = TYPES.get(random.nextInt(TYPES.size()));
        XmlWriter xml = new XmlWriter().start(NAMESPACE, type);
        switch (type) {
            case "link-state" -> link(xml, random);
            case "bgp-neighbor" -> neighbor(xml, random);
            case "optical-power" -> optics(xml, random);
            case "temperature" -> temperature(xml, random);
            case "config-commit" -> commit(xml, random);
            default -> login(xml, random);
        }
        xml.start("location")
                .leaf("rack", "row-" + random.nextInt(9) + "/" + (10 + random.nextInt(40)))
                .leaf("chassis", 1 + random.nextInt(2))
                .leaf("slot", random.nextInt(8))
                .leaf("serial-number", "SIM" + (10_000_000 + random.nextInt(90_000_000)))
                .end()
                .leaf("sequence", "");
        String text = xml + "</notification>";
        int position = text.indexOf(SEQUENCE_TAG) + SEQUENCE_TAG.length();
        return new Body(
                type,
                text.substring(0, position).getBytes(UTF_8),
                text.substring(position).getBytes(UTF_8));
    }

    private static void link(XmlWriter xml, Random random) {
        String port = port(random);
        boolean down = random.nextBoolean();
        String cause = down ? pick(random, "loss of signal", "remote fault", "BFD timeout") : "signal restored";
        summary(xml, down ? "major" : "cleared", port, port + " is " + (down ? "down: " : "up: ") + cause)
                .leaf("admin-status", "up")
                .leaf("oper-status", down ? "down" : "up")
                .leaf("if-index", 500 + random.nextInt(400))
                .leaf("speed", pick(random, "10G", "100G", "400G"))
                .leaf("description", pick(random, "Uplink to the core", "Customer access", "Internet exchange"));
    }

    private static void neighbor(XmlWriter xml, Random random) {
        String peer = "192.0.2." + (1 + random.nextInt(250));
        boolean lost = random.nextBoolean();
        String cause = lost ? pick(random, "hold timer expired", "prefix limit reached", "peer reset") : "keepalive";
        summary(xml, lost ? "critical" : "cleared", peer, "BGP session " + (lost ? "lost: " : "up: ") + cause)
                .leaf("remote-as", 64_496 + random.nextInt(16))
                .leaf("old-state", lost ? "established" : "open-confirm")
                .leaf("new-state", lost ? "idle" : "established")
                .leaf("address-family", pick(random, "ipv4-unicast", "ipv6-unicast", "l2vpn-evpn"))
                .leaf("prefixes", random.nextInt(900_000));
    }

    private static void optics(XmlWriter xml, Random random) {
        double power = -(100 + random.nextInt(140)) / 10.0;
        String severity = power < -21 ? "major" : power < -16 ? "minor" : "cleared";
        summary(xml, severity, port(random), "Receive power is " + power + " dBm")
                .leaf("lane", random.nextInt(4))
                .leaf("power-dbm", power)
                .leaf("threshold-dbm", "-16.0")
                .leaf("wavelength-nm", pick(random, "1295.56", "1310.00", "1550.12"))
                .leaf("transceiver", pick(random, "QSFP28-100G-LR4", "QSFP-DD-400G-FR4", "SFP-10G-ER"));
    }

    private static void temperature(XmlWriter xml, Random random) {
        int degrees = 55 + random.nextInt(45);
        String sensor = pick(random, "line-card-", "power-supply-", "route-processor-") + random.nextInt(4);
        String severity = degrees > 92 ? "critical" : degrees > 75 ? "minor" : "cleared";
        summary(xml, severity, sensor, "Temperature of " + sensor + " is " + degrees + " degrees")
                .leaf("celsius", degrees)
                .leaf("warning-threshold", 75)
                .leaf("critical-threshold", 92)
                .leaf("fan-speed-percent", degrees);
    }

    private static void commit(XmlWriter xml, Random random) {
        String user = pick(random, "automation", "noc", "provisioning");
        summary(xml, "info", "running", "Configuration changed by " + user)
                .leaf("username", user)
                .start("edit")
                .leaf("target", "/interfaces/interface[name='" + port(random) + "']/" + pick(random, "mtu", "enabled"))
                .leaf("operation", pick(random, "merge", "replace", "delete"))
                .end()
                .leaf("commit-id", 1_000_000 + random.nextInt(9000));
    }

    private static void login(XmlWriter xml, Random random) {
        String user = pick(random, "admin", "root", "backup");
        String from = "198.51.100." + (1 + random.nextInt(250));
        summary(xml, "warning", "ssh", "Login of " + user + " from " + from + " failed")
                .leaf("username", user)
                .leaf("source-address", from)
                .leaf("source-port", 32_768 + random.nextInt(28_000))
                .leaf("method", pick(random, "password", "publickey", "keyboard-interactive"))
                .leaf("attempts", 1 + random.nextInt(5));
    }

    private static XmlWriter summary(XmlWriter xml, String severity, String resource, String text) {
        return xml.leaf("severity", severity).leaf("resource", resource).leaf("text", text);
    }

    private static String port(Random random) {
        return "et-0/" + random.nextInt(4) + "/" + random.nextInt(24);
    }

    private static String pick(Random random, String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
