package io.tocsin.southbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.status.DeviceStatus;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.apache.sshd.common.SshConstants;
import org.apache.sshd.server.auth.keyboard.InteractiveChallenge;
import org.apache.sshd.server.auth.keyboard.KeyboardInteractiveAuthenticator;
import org.apache.sshd.server.auth.password.PasswordChangeRequiredException;
import org.apache.sshd.server.auth.password.UserAuthPasswordFactory;
import org.apache.sshd.server.session.ServerSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a device that refuses the login gets to see. The pauses are tested in {@code LoginThrottleTest}. */
class RefusedLoginTest extends ScriptedDeviceTestBase {
    private final List<String> offered = new CopyOnWriteArrayList<>();

    @BeforeEach
    void recordPasswords() {
        // SSHD also passes the answers of keyboard-interactive to this authenticator.
        device.server()
                .setPasswordAuthenticator(
                        (user, password, session) -> offered.add(password) && password.equals("scripted"));
    }

    @Test
    void aWrongPasswordIsOfferedOnceAndACorrectedFileIsTriedAtOnce() throws Exception {
        Path file = Files.writeString(folder.resolve("secret"), "wrong");
        Files.setLastModifiedTime(file, FileTime.fromMillis(1_000));
        configure("password", null, "password.file", "" + file);
        fixture.awaitError(NAME, "authentication was refused");
        Files.move(Files.writeString(folder.resolve("new"), "scripted"), file, StandardCopyOption.ATOMIC_MOVE);
        device.acceptWithHello().subscribed();
        assertThat(offered).containsExactly("wrong", "scripted");
    }

    @Test
    void aFleetThatStartsWithAWrongPasswordStaysBelowTheLockout() throws Exception {
        List<String> names = IntStream.range(0, 12).mapToObj(n -> "r" + n).toList();
        names.forEach(name -> fixture.configure(name, device.configuration(), "password", "wrong"));
        names.forEach(name -> fixture.awaitError(name, "authentication was refused"));
        assertThat(offered).hasSizeLessThan(5);
    }

    @Test
    void oneDevicesRefusalDoesNotHoldBackAnother() throws Exception {
        fixture.configure(
                "other", device().credentials("u", "different").start().configuration(), "password", "scripted");
        fixture.awaitError("other", "authentication was refused");
        configure();
        device.acceptWithHello().subscribed();
        fixture.awaitState(NAME, DeviceStatus.State.SUBSCRIBED);
    }

    @Test
    void aDisconnectInAnswerToThePasswordIsARefusalInTheDevicesWords() {
        device.server().setPasswordAuthenticator((user, password, session) -> {
            try {
                session.disconnect(SshConstants.SSH2_DISCONNECT_BY_APPLICATION, password + " is wrong; 4 tries left");
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            return false;
        });
        configure();
        assertThat(fixture.awaitError(NAME, "authentication was refused"))
                .contains("4 tries left")
                .doesNotContain("scripted");
    }

    @Test
    void aRequestToChangeThePasswordNamesItAsExpired() {
        device.server().setUserAuthFactories(List.of(UserAuthPasswordFactory.INSTANCE));
        device.server().setPasswordAuthenticator((user, password, session) -> {
            throw new PasswordChangeRequiredException("change", "Choose another", "en");
        });
        configure();
        assertThat(fixture.awaitError(NAME, "the password has expired")).contains("Choose another");
    }

    @Test
    void aPromptForANewPasswordIsNotAnswered() {
        promptWith("Enter new UNIX password:");
        configure();
        fixture.awaitError(NAME, "the password has expired");
        assertThat(offered).isEmpty();
    }

    @Test
    void theNextTryUsesTheOtherPasswordMethodAndATouchedFileBringsItOn() throws Exception {
        promptWith("Passwort:");
        Path file = Files.writeString(folder.resolve("secret"), "scripted");
        configure("password", null, "password.file", "" + file);
        fixture.awaitError(NAME, "authentication was refused");
        assertThat(offered).hasSize(1);
        Files.setLastModifiedTime(file, FileTime.fromMillis(1_000));
        device.acceptWithHello().subscribed();
        assertThat(offered).hasSize(2);
    }

    /** Makes keyboard-interactive ask one question, and refuse every answer. */
    private void promptWith(String prompt) {
        device.server().setKeyboardInteractiveAuthenticator(new KeyboardInteractiveAuthenticator() {
            @Override
            public InteractiveChallenge generateChallenge(
                    ServerSession session, String user, String lang, String methods) {
                InteractiveChallenge challenge = new InteractiveChallenge();
                challenge.addPrompt(prompt, false);
                return challenge;
            }

            @Override
            public boolean authenticate(ServerSession session, String user, List<String> answers) {
                offered.addAll(answers);
                return false;
            }
        });
    }
}
