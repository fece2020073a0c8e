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

/** Generates each demo device's host key once, and keeps it in the state store with Tocsin's own secrets. */
final class DemoHostKeys {
    private static final String TABLE = "simulator-host-keys-1";

    private DemoHostKeys() {}

    static KeyPair of(String device, StateStore store) throws IOException, GeneralSecurityException {
        Optional<String> stored = store.get(TABLE, device);
        if (stored.isPresent()) {
            String[] encodedKeys = stored.get().split(" ", 2);
            KeyFactory keys = KeyFactory.getInstance("EC");
            return new KeyPair(
                    keys.generatePublic(
                            new X509EncodedKeySpec(Base64.getDecoder().decode(encodedKeys[0]))),
                    keys.generatePrivate(
                            new PKCS8EncodedKeySpec(Base64.getDecoder().decode(encodedKeys[1]))));
        }
        KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
        generator.initialize(256);
        KeyPair generated = generator.generateKeyPair();
        Base64.Encoder base64 = Base64.getEncoder();
        store.put(
                TABLE,
                device,
                base64.encodeToString(generated.getPublic().getEncoded()) + " "
                        + base64.encodeToString(generated.getPrivate().getEncoded()));
        return generated;
    }
}
