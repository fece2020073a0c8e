package io.tocsin.kafka.devices;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.config.Secret;
import io.tocsin.kafka.devices.SharedDefinition.Versioned;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Holds format 1 of a shared device. Clusters have stored such values, so this one never changes. */
class SharedDeviceFormatTest {
    private static final String KEY = new DeviceTable.RowKey("east", "r1").text();
    private static final String VALUE =
            "1 AAECAwQFBgcICQoLsLKgsWFqMjql06ZzbcthW9zaM4VFxon4dyCHho2wbXGXe9LiSNp79SWnZRKASw"
                    + "I1W66aBwuF3nICBvcKKzaCuxUAzUIpJWdBB8w5OEWr4KVq4GDE8xh+QqoxriO4y724xo+d57dUyva8RhwqqoR2mg==";

    @Test
    void aStoredValueOpensInItsOwnClusterOnly() {
        Versioned expected = new Versioned(
                1_700_000_000_000L,
                7,
                new SharedDefinition(
                        "r1.cfg", Map.of("host", "r1.example", "password", "søt"), Map.of("key.file", "KEY\n")));

        byte[] plain = keys("tocsin").decrypt(KEY, VALUE).orElseThrow();

        assertThat(Versioned.decode(plain)).contains(expected);
        assertThat(expected.encode()).isEqualTo(plain);
        assertThat(keys("another").decrypt(KEY, VALUE)).isEmpty();
    }

    private static ClusterKeys keys(String topic) {
        Secret secret = new Secret("secret", Optional.of("the secret of the fixture"), Optional.empty());
        ClusterKeys keys = new ClusterKeys(new SharingSettings(Optional.of(secret), Optional.empty(), Set.of()), topic);
        keys.refresh();
        return keys;
    }
}
