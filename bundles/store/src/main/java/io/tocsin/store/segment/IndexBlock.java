package io.tocsin.store.segment;

/** A run of whole batches: the bytes from {@code offset} to {@code endOffset} hold ordinals {@code first} to {@code end}. */
public record IndexBlock(int offset, int endOffset, int first, int end) {}
