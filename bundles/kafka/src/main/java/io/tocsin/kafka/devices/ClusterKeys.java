package io.tocsin.kafka.devices;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tocsin.config.Secret;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Encrypts and authenticates the values of the table of devices, with AES-256-GCM. A value is bound to its cluster and
 * to its key in the table, so it cannot be altered, or moved to another device, node or cluster.
 */
final class ClusterKeys {
    private static final int MIN_SECRET_LENGTH = 16;
    static final String TOO_SHORT =
            "needs at least " + MIN_SECRET_LENGTH + " characters; make one with: openssl rand -base64 32";

    private static final String FORMAT = "1 ";
    private static final int ITERATIONS = 100_000;
    private static final int KEY_BITS = 256;
    private static final int NONCE_BYTES = 12;
    private static final int TAG_BITS = 128;

    private final SharingSettings settings;
    private final String topic;
    private final SecureRandom random = new SecureRandom();
    private List<String> secrets = List.of();
    /** The key of the secret, and then that of the previous secret. */
    private List<SecretKey> keys = List.of();

    private Optional<String> problem = Optional.empty();

    ClusterKeys(SharingSettings settings, String topic) {
        this.settings = settings;
        this.topic = topic;
    }

    static boolean isTooShort(String secret) {
        return secret.length() < MIN_SECRET_LENGTH;
    }

    /** Reads the secrets, and returns whether they have changed. While a file is unusable, the last good keys stay. */
    boolean refresh() {
        List<String> current = new ArrayList<>();
        problem = Optional.empty();
        try {
            for (Optional<Secret> secret : List.of(settings.secret(), settings.previousSecret())) {
                if (secret.isPresent()) {
                    current.add(read(secret.get()));
                }
            }
        } catch (IOException e) {
            problem = Optional.of("The cluster's " + e.getMessage());
        }
        if (current.isEmpty() || current.equals(secrets)) {
            return false;
        }
        secrets = current;
        keys = current.stream().map(this::derive).toList();
        return true;
    }

    boolean isConfigured() {
        return settings.secret().isPresent();
    }

    boolean canEncrypt() {
        return !keys.isEmpty();
    }

    Optional<String> problem() {
        return problem;
    }

    String encrypt(String tableKey, byte[] plain) {
        byte[] nonce = new byte[NONCE_BYTES];
        random.nextBytes(nonce);
        try {
            byte[] encrypted =
                    cipher(Cipher.ENCRYPT_MODE, keys.get(0), nonce, tableKey).doFinal(plain);
            return FORMAT
                    + Base64.getEncoder()
                            .encodeToString(ByteBuffer.allocate(nonce.length + encrypted.length)
                                    .put(nonce)
                                    .put(encrypted)
                                    .array());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM cannot encrypt with AES-GCM", e);
        }
    }

    /** Returns nothing unless a holder of the secret wrote this value under this key of the table. */
    Optional<byte[]> decrypt(String tableKey, String value) {
        return keys.stream().findFirst().flatMap(key -> decrypt(key, tableKey, value));
    }

    Optional<byte[]> decryptWithPrevious(String tableKey, String value) {
        return keys.stream().skip(1).findFirst().flatMap(key -> decrypt(key, tableKey, value));
    }

    private static Optional<byte[]> decrypt(SecretKey key, String tableKey, String value) {
        try {
            byte[] bytes = Base64.getDecoder().decode(value.startsWith(FORMAT) ? value.substring(FORMAT.length()) : "");
            if (bytes.length < NONCE_BYTES + TAG_BITS / Byte.SIZE) {
                return Optional.empty();
            }
            return Optional.of(cipher(Cipher.DECRYPT_MODE, key, bytes, tableKey)
                    .doFinal(bytes, NONCE_BYTES, bytes.length - NONCE_BYTES));
        } catch (GeneralSecurityException | IllegalArgumentException notAuthentic) {
            return Optional.empty();
        }
    }

    private static Cipher cipher(int mode, SecretKey key, byte[] startingWithNonce, String tableKey)
            throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(mode, key, new GCMParameterSpec(TAG_BITS, startingWithNonce, 0, NONCE_BYTES));
        cipher.updateAAD((FORMAT + tableKey).getBytes(UTF_8));
        return cipher;
    }

    private static String read(Secret secret) throws IOException {
        String text = secret.read();
        if (isTooShort(text)) {
            throw new IOException(secret.key() + " " + TOO_SHORT);
        }
        return text;
    }

    /** The derivation is slow on purpose, because an operator may have chosen a phrase that can be guessed. */
    private SecretKey derive(String secret) {
        byte[] salt = ("tocsin devices " + topic).getBytes(UTF_8);
        try {
            SecretKey derived = SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
                    .generateSecret(new PBEKeySpec(secret.toCharArray(), salt, ITERATIONS, KEY_BITS));
            return new SecretKeySpec(derived.getEncoded(), "AES");
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM has no PBKDF2", e);
        }
    }
}
