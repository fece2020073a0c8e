package io.tocsin.northbound.ssh;

import io.tocsin.internal.log.StateStore;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Base64;
import java.util.Optional;

/**
 * Provides the server's host key. It is an ECDSA P-256 key, which all current clients accept, and is generated once and
 * then stored.
 */
public final class ServerHostKey {
    private static final String TABLE = "server";
    private static final String KEY = "host-key";
    private static final String FORMAT = "1";

    private ServerHostKey() {}

    /**
     * The stored key, or a new one if there is none. It is stored as the format's version, the X.509 public key and
     * the PKCS #8 private key.
     *
     * @throws IOException if the stored one is unreadable; it is never replaced, since clients have pinned it
     */
    public static KeyPair load(StateStore store) throws IOException {
        Optional<String> stored = store.get(TABLE, KEY);
        try {
            return stored.isPresent() ? read(stored.get()) : make(store);
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new IOException("the stored host key is damaged, or of a later release", e);
        }
    }

    private static KeyPair make(StateStore store) throws GeneralSecurityException, IOException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
        generator.initialize(new ECGenParameterSpec("secp256r1"));
        KeyPair made = generator.generateKeyPair();
        Base64.Encoder base64 = Base64.getEncoder();
        store.put(
                TABLE,
                KEY,
                String.join(
                        " ",
                        FORMAT,
                        base64.encodeToString(made.getPublic().getEncoded()),
                        base64.encodeToString(made.getPrivate().getEncoded())));
        return made;
    }

    private static KeyPair read(String stored) throws GeneralSecurityException {
        String[] parts = stored.split(" ", -1);
        if (parts.length != 3 || !parts[0].equals(FORMAT)) {
            throw new IllegalArgumentException("not format " + FORMAT);
        }
        KeyFactory factory = KeyFactory.getInstance("EC");
        return new KeyPair(
                factory.generatePublic(
                        new X509EncodedKeySpec(Base64.getDecoder().decode(parts[1]))),
                factory.generatePrivate(
                        new PKCS8EncodedKeySpec(Base64.getDecoder().decode(parts[2]))));
    }
}
