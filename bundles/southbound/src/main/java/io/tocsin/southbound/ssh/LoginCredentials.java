package io.tocsin.southbound.ssh;

import io.tocsin.config.Secret;
import io.tocsin.southbound.settings.LoginSettings;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.NamedResource;
import org.apache.sshd.common.config.keys.FilePasswordProvider;
import org.apache.sshd.common.config.keys.KeyUtils;
import org.apache.sshd.common.util.security.SecurityUtils;

/** The user name and the password or keys for one login. Their files are read in the encodings that editors use. */
public final class LoginCredentials {
    private final String username;
    private final Optional<String> password;
    private final List<KeyPair> keys;

    private LoginCredentials(String username, Optional<String> password, List<KeyPair> keys) {
        this.username = username;
        this.password = password;
        this.keys = keys;
    }

    /**
     * Reads the secret, and may block on its files. Beside a key, the password is the key's passphrase and never goes
     * to the device.
     */
    public static LoginCredentials load(LoginSettings login) throws ConnectionFailure {
        Optional<String> password = Optional.empty();
        if (login.password().isPresent()) {
            try {
                password = Optional.of(login.password().get().read());
            } catch (IOException e) {
                throw unusable("password.file", String.valueOf(e.getMessage()));
            }
        }
        return login.keyFile().isPresent()
                ? new LoginCredentials(
                        login.username(), Optional.empty(), keys(login.keyFile().get(), password))
                : new LoginCredentials(login.username(), password, List.of());
    }

    /** Describes the login without its secret, as in {@code user "x" with a password}. */
    @Override
    public String toString() {
        return "user \"" + username + "\" with a " + (keys.isEmpty() ? "password" : "key");
    }

    /** Returns a digest that is equal for all devices with the same user name and secret. It must not be shown. */
    public String identity() {
        String secret = password.orElseGet(() -> keys.stream()
                .map(key -> KeyUtils.getFingerPrint(key.getPublic()))
                .collect(Collectors.joining(" ")));
        try {
            return HexFormat.of()
                    .formatHex(MessageDigest.getInstance("SHA-256")
                            .digest((username + "\n" + secret).getBytes(StandardCharsets.UTF_8)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM has no SHA-256", e);
        }
    }

    /** Returns when each file of the login was last changed, leaving out one that cannot be seen. It blocks. */
    public static List<Instant> modificationTimes(LoginSettings login) {
        List<Instant> times = new ArrayList<>();
        for (Path file : Stream.concat(login.password().flatMap(Secret::file).stream(), login.keyFile().stream())
                .toList()) {
            long millis = file.toFile().lastModified();
            if (millis != 0) {
                times.add(Instant.ofEpochMilli(millis));
            }
        }
        return times;
    }

    /** Prepares a session for the login. A login by password returns the exchange that follows its course. */
    Optional<PasswordExchange> applyTo(ClientSession session, boolean passwordMethodFirst) {
        session.setUsername(username);
        keys.forEach(session::addPublicKeyIdentity);
        Optional<PasswordExchange> exchange = password.map(secret -> new PasswordExchange(secret, passwordMethodFirst));
        exchange.ifPresent(session::setUserInteraction);
        return exchange;
    }

    private static List<KeyPair> keys(Path file, Optional<String> passphrase) throws ConnectionFailure {
        byte[] text = keyLines(file).stream()
                .collect(Collectors.joining("\n", "", "\n"))
                .getBytes(StandardCharsets.UTF_8);
        List<KeyPair> keys = new ArrayList<>();
        try {
            Iterable<KeyPair> found = SecurityUtils.loadKeyPairIdentities(
                    null,
                    NamedResource.ofName(file.toString()),
                    new ByteArrayInputStream(text),
                    passphrase.map(FilePasswordProvider::of).orElse(FilePasswordProvider.EMPTY));
            if (found != null) {
                found.forEach(keys::add);
            }
        } catch (IOException | GeneralSecurityException | RuntimeException e) {
            // The parser's own message is left out, because it may quote the key.
            throw unusableKey(file, "the key is damaged, or password does not hold its passphrase");
        }
        if (keys.isEmpty()) {
            throw unusableKey(file, "it holds no private key in OpenSSH, PEM or PKCS #8 format");
        }
        return keys;
    }

    private static List<String> keyLines(Path file) throws ConnectionFailure {
        try {
            return Secret.readLines("key.file", file);
        } catch (IOException e) {
            throw unusable("key.file", String.valueOf(e.getMessage()));
        }
    }

    private static ConnectionFailure unusableKey(Path file, String why) {
        return unusable("key.file", "key.file " + file.toAbsolutePath() + " cannot be used: " + why);
    }

    private static ConnectionFailure unusable(String key, String message) {
        return new ConnectionFailure(message, "Correct " + key + ", and let the user that runs Karaf read the file.");
    }
}
