package io.tocsin.registry;

/**
 * The registry's bounds.
 *
 * @param messageSize of a published event, in bytes
 * @param messageDepth of a published event's elements
 * @param subscriptions open at once, of all users and bundles
 */
public record RegistryLimits(long messageSize, int messageDepth, int subscriptions) {
    public static final RegistryLimits DEFAULT = new RegistryLimits(32L << 20, 256, 100_000);
}
