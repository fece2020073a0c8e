package io.tocsin.store.segment;

/**
 * The unit that an index points to: a run of whole batches. The bytes from {@code offset} up to {@code endOffset} hold
 * the events with ordinals from {@code first} up to {@code end}.
 */
public record IndexBlock(int offset, int endOffset, int first, int end) {}
