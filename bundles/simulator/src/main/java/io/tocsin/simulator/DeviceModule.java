package io.tocsin.simulator;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.protocol.xml.XmlWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A YANG module or submodule that a device serves (RFC 6022). Only its header is read, so its body may be broken. */
record DeviceModule(String name, String revision, String namespace, String text) {
    static final String MONITORING = "urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring";

    static DeviceModule of(String text) {
        return new DeviceModule(
                argument("(?:sub)?module", text), argument("revision", text), argument("namespace", text), text);
    }

    /** Returns the module that describes the alarms of {@link AlarmGenerator} and the state of the demo's devices. */
    static String ownText() {
        try (InputStream in = DeviceModule.class.getResourceAsStream("tocsin-simulator.yang")) {
            return new String(Objects.requireNonNull(in).readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static XmlWriter schemaList(List<DeviceModule> modules) {
        XmlWriter xml = new XmlWriter().start(MONITORING, "netconf-state").start("schemas");
        modules.forEach(module -> xml.start("schema")
                .leaf("identifier", module.name)
                .leaf("version", module.revision)
                .leaf("format", "yang")
                .leaf("namespace", module.namespace)
                .leaf("location", "NETCONF")
                .end());
        return xml;
    }

    /** A hello lists neither submodules nor modules of YANG 1.1 (RFC 7950 section 5.6.4). */
    Optional<String> capability() {
        return namespace.isEmpty() || argument("yang-version", text).equals("1.1")
                ? Optional.empty()
                : Optional.of(namespace + "?module=" + name + (revision.isEmpty() ? "" : "&revision=" + revision));
    }

    private static String argument(String keyword, String text) {
        Matcher statement = Pattern.compile("(?<![\\w-])" + keyword + "\\s+[\"']?([^\\s\"';{]+)")
                .matcher(text);
        return statement.find() ? statement.group(1) : "";
    }
}
