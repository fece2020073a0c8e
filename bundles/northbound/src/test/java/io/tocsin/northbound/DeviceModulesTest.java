package io.tocsin.northbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Registration;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.schema.ServedModule;
import io.tocsin.internal.schema.ServedModules;
import io.tocsin.protocol.Namespaces;
import io.tocsin.servercore.schema.YangModuleRegistry;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Tests how the modules of devices join the server's own. */
class DeviceModulesTest extends ServerTestBase implements ServedModules {
    @BeforeEach
    void offerModules() {
        fixture.core.addDeviceModules(this);
    }

    @Override
    public List<ServedModule> visibleTo(AccessView view) {
        return List.of(
                module("fans", "2026-01-01", "urn:example:fans"),
                module("ietf-yang-types", "2099-01-01", "urn:ietf:params:xml:ns:yang:ietf-yang-types"),
                module("impostor", "2026-01-01", Namespaces.BASE));
    }

    @Override
    public Registration onChange(Runnable listener) {
        return () -> {};
    }

    @Test
    void theServersOwnModulesWin() {
        assertThat(schema("fans").text("data")).isEqualTo("from a device");
        assertThat(schema("ietf-yang-types").text("data")).contains("module ietf-yang-types");
        schema("impostor").assertError("application", "invalid-value");
    }

    @Test
    void theyCanBeTurnedOff() {
        fixture.set("device.modules", false);

        schema("fans").assertError("application", "invalid-value");
    }

    private ReceivedXml schema(String name) {
        return admin.rpc("<get-schema xmlns='" + YangModuleRegistry.MONITORING + "'><identifier>" + name
                + "</identifier></get-schema>");
    }

    private static ServedModule module(String name, String revision, String namespace) {
        return new ServedModule(name, revision, namespace, List.of(), true, List.of(), () -> "from a device");
    }
}
