package io.tocsin.servercore.schema;

import io.tocsin.protocol.Namespaces;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Stream;

/**
 * The modules and the feature that only RESTCONF implements. Only its clients find them in the YANG library, so NETCONF
 * never advertises what it cannot do.
 */
public final class RestconfModules {
    public static final String RESTCONF = "urn:ietf:params:xml:ns:yang:ietf-restconf";
    public static final String MONITORING = RESTCONF + "-monitoring";
    public static final String SUBSCRIBED_NOTIFICATIONS = RESTCONF + "-subscribed-notifications";

    static final List<YangModule> OWN = List.of(
            YangModuleRegistry.implemented("ietf-restconf-monitoring@2017-01-26"),
            YangModuleRegistry.implemented("ietf-restconf-subscribed-notifications@2019-11-17"));

    private RestconfModules() {}

    /** Returns the modules as a RESTCONF client sees them. */
    public static List<YangModule> addTo(List<YangModule> modules) {
        Stream<YangModule> others = modules.stream()
                .filter(module -> OWN.stream().noneMatch(own -> own.name().equals(module.name())))
                .map(RestconfModules::withJsonEncoding);
        return Stream.concat(others, OWN.stream()).toList();
    }

    /** Returns the URL of a module's text (RFC 8040 section 3.7). */
    public static String location(String restconfRoot, YangModule module) {
        return restconfRoot + "/yang/" + URLEncoder.encode(module.name(), StandardCharsets.UTF_8)
                + (module.revision().isEmpty()
                        ? ""
                        : "/" + URLEncoder.encode(module.revision(), StandardCharsets.UTF_8));
    }

    private static YangModule withJsonEncoding(YangModule module) {
        if (!module.implemented() || !module.namespace().equals(Namespaces.SUBSCRIBED_NOTIFICATIONS)) {
            return module;
        }
        List<String> features = Stream.concat(Stream.of("encode-json"), module.features().stream())
                .toList();
        return new YangModule(
                module.name(),
                module.revision(),
                module.namespace(),
                features,
                true,
                module.submodules(),
                module.source());
    }
}
