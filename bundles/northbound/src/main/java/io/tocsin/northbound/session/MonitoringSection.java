package io.tocsin.northbound.session;

import io.tocsin.internal.access.AccessView;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.data.DatastoreSection;
import io.tocsin.servercore.data.RunningDatastore;
import io.tocsin.servercore.data.SchemaShape;
import io.tocsin.servercore.schema.YangModule;
import io.tocsin.servercore.schema.YangModuleRegistry;
import java.util.List;
import java.util.Map;

/** Writes {@code /netconf-state} of RFC 6022. Only an admin sees the sessions of other users. */
final class MonitoringSection {
    private static final Map<String, List<String>> KEYS = Map.of(
            "netconf-state/capabilities/capability", List.of(SchemaShape.SELF),
            "netconf-state/datastores/datastore", List.of("name"),
            "netconf-state/schemas/schema", List.of("identifier", "version", "format"),
            "netconf-state/schemas/schema/location", List.of(SchemaShape.SELF),
            "netconf-state/sessions/session", List.of("session-id"));

    private MonitoringSection() {}

    static DatastoreSection of(YangModuleRegistry modules, RunningDatastore running, SessionTable table) {
        return DatastoreSection.of(YangModuleRegistry.MONITORING, "netconf-state", KEYS, (xml, context) -> {
            xml.start("capabilities");
            modules.capabilities(context.view()).forEach(capability -> xml.leaf("capability", capability));
            xml.end().start("datastores").start("datastore").leaf("name", "running");
            running.lock().ifPresent(lock -> write(xml, lock));
            xml.end().end().start("schemas");
            modules.visibleTo(context.view()).stream()
                    .flatMap(YangModule::withSubmodules)
                    .forEach(module -> write(xml, module));
            xml.end().start("sessions");
            AccessView view = context.view();
            table.all().stream()
                    .filter(session ->
                            view.isAdmin() || session.client.view().user().equals(view.user()))
                    .forEach(session -> write(xml, session, context.counters()));
            xml.end();
            if (context.counters()) {
                table.writeStatistics(xml);
            }
        });
    }

    private static void write(XmlWriter xml, RunningDatastore.Lock lock) {
        xml.start("locks")
                .start("global-lock")
                .leaf("locked-by-session", lock.session())
                .leaf("locked-time", Rfc3339.format(lock.since()))
                .end()
                .end();
    }

    private static void write(XmlWriter xml, YangModule module) {
        xml.start("schema")
                .leaf("identifier", module.name())
                .leaf("version", module.revision())
                .leaf("format", "yang")
                .leaf("namespace", module.namespace())
                .leaf("location", "NETCONF")
                .end();
    }

    private static void write(XmlWriter xml, ServerSession session, boolean counters) {
        xml.start("session")
                .leaf("session-id", session.id)
                .leaf("transport", "netconf-ssh")
                .leaf("username", session.client.view().user())
                .leaf("source-host", session.client.host())
                .leaf("login-time", Rfc3339.format(session.since));
        if (counters) {
            session.counters.writeTo(xml, session.notifications());
        }
        xml.end();
    }
}
