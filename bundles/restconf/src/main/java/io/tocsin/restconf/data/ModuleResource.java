package io.tocsin.restconf.data;

import io.tocsin.internal.text.Texts;
import io.tocsin.restconf.message.RestconfException;
import io.tocsin.restconf.message.RestconfRequest;
import io.tocsin.servercore.schema.RestconfModules;
import io.tocsin.servercore.schema.YangModule;
import io.tocsin.servercore.schema.YangModuleRegistry;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.List;

/** Serves the text of each module at the location that the YANG library gives (RFC 8040 section 3.7). */
public final class ModuleResource {
    private final YangModuleRegistry modules;

    public ModuleResource(YangModuleRegistry modules) {
        this.modules = modules;
    }

    /** Serves the module that a name and a revision identify. Without a revision, it is the latest. */
    public void get(RestconfRequest request, List<String> path) {
        request.parameters();
        if (path.isEmpty() || path.size() > 2) {
            throw request.notFound();
        }
        // A module that has no revision is listed with that same location, so it goes first.
        YangModule found = RestconfModules.addTo(modules.visibleTo(request.view())).stream()
                .flatMap(YangModule::withSubmodules)
                .filter(module -> module.name().equals(path.get(0)))
                .filter(module -> path.size() == 1 || module.revision().equals(path.get(1)))
                .max(Comparator.comparing(
                                (YangModule module) -> module.revision().isEmpty())
                        .thenComparing(YangModule::revision))
                .orElseThrow(
                        () -> RestconfException.notFound("there is no module " + Texts.quote(String.join("@", path))));
        request.call()
                .respond(
                        200,
                        request.requireAccepted("application/yang", "text/plain"),
                        found.text().getBytes(StandardCharsets.UTF_8));
    }
}
