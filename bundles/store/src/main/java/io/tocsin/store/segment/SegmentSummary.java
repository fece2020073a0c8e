package io.tocsin.store.segment;

import java.time.Instant;

/**
 * The few facts about a segment that always stay in memory.
 *
 * @param endOffset where its last batch ends
 * @param earliest the second of its earliest event time
 * @param latest the second of its latest event time
 * @param lastWritten when its last event was written, or else the last one before it
 */
public record SegmentSummary(int events, int blocks, int endOffset, long earliest, long latest, Instant lastWritten) {}
