package io.tocsin.southbound;

import static io.tocsin.southbound.CollectorFixture.waitUntil;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.simulator.LoginMethod;
import io.tocsin.simulator.Quirk;
import io.tocsin.simulator.SimulatedDevice;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.util.List;
import java.util.Objects;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.config.keys.writer.openssh.OpenSSHKeyEncryptionContext;
import org.apache.sshd.common.config.keys.writer.openssh.OpenSSHKeyPairResourceWriter;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests how secrets are read, how host keys are checked, and which algorithms are offered. */
class LoginTest extends CollectorTestBase {
    @Test
    void keyboardInteractiveGetsThePassword() throws IOException {
        SimulatedDevice device = fixture.attach(NAME, device().login(LoginMethod.KEYBOARD_INTERACTIVE));

        assertThat(device.loginAttempts()).isEqualTo(1);
    }

    @Test
    void aRefusedLoginSaysAuthenticationAndNotThePassword() throws IOException {
        fixture.configure(NAME, device().start().configuration(), "password", "hunter-two");

        assertThat(fixture.awaitError(NAME, "authentication was refused")).doesNotContain("hunter-two");
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, false", "UTF-8, true", "UTF-16LE, true", "UTF-16BE, true"})
    void secretsAreReadAsEditorsSaveThem(Charset charset, boolean marked) throws Exception {
        KeyPair key = newKey();
        Path keyFile = save("key", openSsh(key, null), charset, marked);
        Path passwordFile = save("password", "sésame ouvre\n", charset, marked);

        SimulatedDevice byKey = fixture.attach("a", device().authorizedKey(key.getPublic()), "key.file", "" + keyFile);
        SimulatedDevice byPassword = fixture.attach(
                "b", device().credentials("u", "sésame ouvre"), "password", null, "password.file", "" + passwordFile);

        assertThat(List.of(byKey, byPassword)).allMatch(device -> device.subscriptions() == 1);
    }

    @Test
    void thePasswordBesideAKeyIsItsPassphraseAndFilesAreReadForEachAttempt() throws Exception {
        KeyPair key = newKey();
        Path keyFile = folder.resolve("key");
        Path passphrase = save("passphrase", "wrong", UTF_8, false);
        fixture.configure(
                NAME,
                device().authorizedKey(key.getPublic()).start().configuration(),
                "key.file",
                "" + keyFile,
                "password.file",
                "" + passphrase);

        assertThat(fixture.awaitError(NAME, "there is no such file")).contains("key.file " + keyFile);
        save("key", PublicKeyEntry.toString(key.getPublic()), UTF_8, false);
        fixture.awaitError(NAME, "holds no private key");
        save("key", openSsh(key, "right"), UTF_8, false);
        fixture.awaitError(NAME, "passphrase");
        save("passphrase", "right", UTF_8, false);
        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
    }

    @Test
    void theFirstHostKeyIsRememberedAndAnotherGetsNoPassword() throws Exception {
        SimulatedDevice first = fixture.attach(NAME, device(), "host.key", null);
        first.close();
        fixture.restart();
        SimulatedDevice second = waitUntil("the port is free")
                .ignoreExceptions()
                .until(() -> device().port(first.port()).start(), Objects::nonNull);
        fixture.configure(NAME, second.configuration(), "host.key", null);

        assertThat(fixture.awaitError(NAME, "host key has changed"))
                .contains(first.hostKeyFingerprint(), second.hostKeyFingerprint());
        assertThat(second.loginAttempts()).isZero();

        fixture.configure(NAME, second.configuration());
        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
    }

    @Test
    void oldAlgorithmsNeedASettingAndTheErrorHasBothLists() throws IOException {
        SimulatedDevice device = device().quirks(Quirk.LEGACY_ALGORITHMS).start();
        fixture.configure(NAME, device.configuration());

        assertThat(fixture.awaitError(NAME, "legacy.algorithms = true"))
                .contains("curve25519-sha256", "diffie-hellman-group14-sha1");

        fixture.configure(NAME, device.configuration(), "legacy.algorithms", "true");
        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
    }

    @Test
    void longLinesAndANulMayPrecedeTheBanner() throws Exception {
        try (ScriptedDevice device =
                new ScriptedDevice("MSG-ID: DEVICE-CONN-INFO", "HOST-KEY: " + "k".repeat(700) + "\0", "HMAC:00")) {
            fixture.configure(NAME, device.configuration());
            device.acceptWithHello().subscribed();

            fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
        }
    }

    private Path save(String name, String text, Charset charset, boolean marked) throws IOException {
        return Files.writeString(folder.resolve(name), (marked ? "\uFEFF" : "") + text.replace("\n", " \r\n"), charset);
    }

    private static KeyPair newKey() throws GeneralSecurityException {
        return KeyUtils.generateKeyPair(KeyPairProvider.ECDSA_SHA2_NISTP256, 256);
    }

    private static String openSsh(KeyPair key, String passphrase) throws IOException, GeneralSecurityException {
        OpenSSHKeyEncryptionContext encryption = new OpenSSHKeyEncryptionContext();
        encryption.setPassword(passphrase);
        encryption.setCipherType("128");
        encryption.setCipherMode("CTR");
        ByteArrayOutputStream text = new ByteArrayOutputStream();
        OpenSSHKeyPairResourceWriter.INSTANCE.writePrivateKey(key, "", passphrase == null ? null : encryption, text);
        return text.toString(UTF_8);
    }
}
