package io.tocsin.southbound;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.southbound.settings.DeviceEndpoint;
import io.tocsin.southbound.settings.DeviceSettings;
import io.tocsin.southbound.settings.SessionLimits;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
    private static final Map<String, String> DEVICE = Map.of("host", "r1.example", "username", "u", "password", "p");

    @Test
    void theDefaultsAreThoseOfTheDocs() {
        DeviceSettings settings = CollectorFixture.settings("r1", DEVICE);

        assertThat(settings.endpoint())
                .isEqualTo(new DeviceEndpoint(
                        "r1.example", 830, Optional.empty(), false, ofSeconds(30), ofSeconds(30), Optional.empty()));
        assertThat(settings.limits())
                .isEqualTo(new SessionLimits(32 << 20, 256, ofSeconds(30), Optional.empty(), true));
        assertThat(settings.streams()).containsExactly("NETCONF");
        assertThat(settings.maxReconnectDelay()).isEqualTo(ofSeconds(60));
        assertThat(settings.login()).hasToString("u");
    }

    @ParameterizedTest
    @CsvSource({
        "/t:a, true",
        "' /t:a/t:b-c/d.e ', true",
        "//t:a, false",
        "/t:a//t:b, false",
        "not(/t:a), false",
        "t:a, false",
        "/t:a[t:b=1], false",
        "/t:a | /t:b, false",
        "/t:*, false",
        "/t:a/.., false",
        "/, false"
    })
    void byDefaultOnlyARootedPathOfNamesIsSentAsXPath(String xpath, boolean sent) {
        DeviceSettings settings =
                CollectorFixture.settings("r1", CollectorFixture.with(DEVICE, "xpath", xpath, "namespace.t", "urn:t"));
        assertThat(settings.filtersToSend().get(0).isPresent()).isEqualTo(sent);
    }

    @ParameterizedTest
    @CsvSource({"'', needs a name", "edge-*, needs a name without *", "tocsin, choose another"})
    void aNameThatCannotBeASourceOfItsOwnIsRefused(String name, String message) {
        assertThatThrownBy(() -> CollectorFixture.settings(name, DEVICE)).hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource({
        "::1, [::1]:830",
        "[fe80::1%eth0], [fe80::1%eth0]:830",
        "192.0.2.1, 192.0.2.1:830",
        "r1.example:22, r1.example:22",
        "[2001:db8::1]:22, [2001:db8::1]:22",
        "2001:db8::1:22, [2001:db8::1:22]:830"
    })
    void aHostMayBeAnAddress(String host, String address) {
        assertThat(CollectorFixture.settings("r1", CollectorFixture.with(DEVICE, "host", host))
                        .endpoint()
                        .address())
                .isEqualTo(address);
    }

    @ParameterizedTest
    @CsvSource({
        "host, r1:ssh, does not end with a port",
        "host, r1:65536, does not end with a port",
        "host, r1:, does not end with a port",
        "host, r 1, is not a host name",
        "enabled, maybe, 'true, false'",
        "label.a/b, x, hyphens and underscores",
        "host, , host: needs a value",
        "port, 0, from 1 to 65535",
        "password, , 'needs one of password, password.file and key.file'",
        "password.file, secret.txt, cannot stand beside password.file",
        "host.key, MD5:ab:cd, ssh-keygen -l",
        "callhome, true, the device connects to Tocsin",
        "dialect, junos, 'auto, rfc5277, rfc8639, ios-xe'",
        "xpath, /a[, xpath:",
        "filter.send, required, neither xpath nor subtree",
        "framing, 1.0, 'auto, chunked, end-of-message'",
        "xml.declaration, sometimes, 'auto, true, false'",
        "hostname, r1, unknown key"
    })
    void aMistakeInADeviceIsNamed(String key, String value, String message) {
        assertThatThrownBy(() -> CollectorFixture.settings("r1", CollectorFixture.with(DEVICE, key, value)))
                .hasMessageStartingWith("io.tocsin.device-r1.cfg")
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource({
        "period, 15ms, multiple of 10ms",
        "dampening, 1s, cannot stand beside period",
        "datastore, live, operational",
        "xpath, /if:interfaces[, xpath:",
        "device, , device: needs a value",
        "devices, r*, cannot stand beside devices",
        "label.site, Oslo, cannot stand beside devices or label.KEY"
    })
    void aMistakeInAPushSubscriptionIsNamed(String key, String value, String message) {
        assertThatThrownBy(() -> CollectorFixture.pushSettings(
                        "p", CollectorFixture.with(Map.of("device", "r1", "period", "1s"), key, value)))
                .hasMessageStartingWith("io.tocsin.push-p.cfg")
                .hasMessageContaining(message);
    }
}
