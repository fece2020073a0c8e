package io.tocsin.southbound.netconf;

import io.tocsin.api.Filter;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.southbound.settings.PushSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Declares the prefixes of a push filter that are names of YANG modules. RFC 8641 says that a device knows such prefixes
 * by itself, but Netopeer2 refuses the filter unless they are declared in the XML.
 */
final class ModulePrefixes {
    private ModulePrefixes() {}

    /** Returns the subscription with a namespace for each undeclared prefix whose module can be identified. */
    static PushSettings declare(PushSettings push, Hello device) {
        if (!(push.filter().orElse(null) instanceof Filter.XPath xpath)) {
            return push;
        }
        Map<String, String> namespaces = new HashMap<>(xpath.namespaces());
        for (String module : push.undeclaredPrefixes()) {
            namespaceOf(module, device).ifPresent(namespace -> namespaces.put(module, namespace));
        }
        return new PushSettings(
                push.name(),
                push.device(),
                Optional.of(Filter.xpath(xpath.expression(), namespaces)),
                push.datastore(),
                push.period(),
                push.dampening());
    }

    /** A hello omits YANG 1.1 modules, but the namespace of an IETF module follows from its name (RFC 8407 section 4.9). */
    private static Optional<String> namespaceOf(String module, Hello device) {
        for (String capability : device.capabilities()) {
            List<String> parts = List.of(capability.split("[?&]", -1));
            if (parts.indexOf("module=" + module) > 0) {
                return Optional.of(parts.get(0));
            }
        }
        return module.startsWith("ietf-") || module.startsWith("iana-")
                ? Optional.of("urn:ietf:params:xml:ns:yang:" + module)
                : Optional.empty();
    }
}
