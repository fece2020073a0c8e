package io.tocsin.internal.log;

/**
 * Learns whether its claim may write a device's events. Calls never overlap, may come on any thread, and must not
 * block.
 */
public interface ClaimListener {
    /**
     * Called when the claim gets the source. The writer is valid until {@link #denied} is called or the claim is
     * closed.
     */
    void granted(SourceWriter writer);

    /**
     * Called when the claim does not get the source, or loses it. It may be granted later.
     *
     * @param owner the node that has it; empty if none is known
     */
    void denied(String owner);
}
