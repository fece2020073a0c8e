package io.tocsin.internal.log;

/** Wants to write a device's events. Calls never overlap, may come on any thread, and must not block. */
public interface ClaimListener {
    /** The source is this claimant's until {@link #denied}, or until the claim is closed. */
    void granted(SourceWriter writer);

    /**
     * The source is not, or no longer, this claimant's. It may be granted later.
     *
     * @param owner the node that has it; empty if none is known
     */
    void denied(String owner);
}
