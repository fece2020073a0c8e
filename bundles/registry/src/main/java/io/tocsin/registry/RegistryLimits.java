package io.tocsin.registry;

/**
 * The limits on publishing and subscribing.
 *
 * @param messageSize the largest size of a published event, in bytes
 * @param messageDepth the deepest nesting of a published event's elements
 * @param subscriptions how many subscriptions may be open at once, over all users and bundles
 */
public record RegistryLimits(long messageSize, int messageDepth, int subscriptions) {
    public static final RegistryLimits DEFAULT = new RegistryLimits(32L << 20, 256, 100_000);
}
