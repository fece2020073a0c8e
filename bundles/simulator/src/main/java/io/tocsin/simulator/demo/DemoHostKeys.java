package io.tocsin.simulator.demo;

import io.tocsin.internal.log.StateStore;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Base64;
import java.util.Optional;

/** Host keys that are made once and kept with Tocsin's own secrets. */
final class DemoHostKeys {
    private static final String TABLE = "simulator-host-keys-1";

    private DemoHostKeys() {}

    static KeyPair of(String device, StateStore store) throws IOException, GeneralSecurityException {
        Optional<String> kept = store.get(TABLE, device);
        if (kept.isPresent()) {
            String[] halves = kept.get().split(" ", 2);
            KeyFactory keys = KeyFactory.getInstance("EC");
            return new KeyPair(
                    keys.generatePublic(
                            new X509EncodedKeySpec(Base64.getDecoder().decode(halves[0]))),
                    keys.generatePrivate(
                            new PKCS8EncodedKeySpec(Base64.getDecoder().decode(halves[1]))));
        }
        KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
        generator.initialize(256);
        KeyPair made = generator.generateKeyPair();
        Base64.Encoder text = Base64.getEncoder();
        store.put(
                TABLE,
                device,
                text.encodeToString(made.getPublic().getEncoded()) + " "
                        + text.encodeToString(made.getPrivate().getEncoded()));
        return made;
    }
}
