package io.tocsin.kafka.devices;

import io.tocsin.config.ConfigException;
import io.tocsin.config.Secret;
import io.tocsin.config.Settings;
import java.util.Optional;
import java.util.Set;

/**
 * The keys of {@code io.tocsin.cluster.cfg} that concern the sharing of devices.
 *
 * @param secret without it this node neither shares nor takes any device
 * @param previousSecret is accepted in what other nodes wrote, while the secret is being changed
 * @param retiredNodes nodes that have left for good, whose devices are removed
 */
public record SharingSettings(Optional<Secret> secret, Optional<Secret> previousSecret, Set<String> retiredNodes) {
    public static SharingSettings read(Settings settings) throws ConfigException {
        SharingSettings sharing = new SharingSettings(
                secret(settings, "secret"),
                secret(settings, "previous.secret"),
                Set.copyOf(settings.list("retired.nodes")));
        if (sharing.secret.isPresent() && settings.optional("node").isEmpty()) {
            throw settings.problem("node", "needs a value beside secret: a node's devices are kept under its name");
        }
        if (sharing.secret.isEmpty() && sharing.previousSecret.isPresent()) {
            throw settings.problem("previous.secret", "has a meaning only beside secret");
        }
        if (settings.optional("node").filter(sharing.retiredNodes::contains).isPresent()) {
            throw settings.problem("retired.nodes", "names this node itself");
        }
        return sharing;
    }

    private static Optional<Secret> secret(Settings settings, String key) throws ConfigException {
        Optional<Secret> secret = settings.secret(key);
        if (secret.flatMap(Secret::value).filter(ClusterKeys::isTooShort).isPresent()) {
            throw settings.problem(key, ClusterKeys.TOO_SHORT);
        }
        return secret;
    }
}
