package io.tocsin.store.segment;

import io.tocsin.internal.log.LogSelection;
import java.io.IOException;
import java.util.Map;

/** Says which blocks of a segment hold which sources and event times. Any thread may use it. */
interface SegmentIndex {
    /** Stands for the source of events that are lost. Every reader selects it. */
    String UNKNOWN_SOURCE = "";

    static boolean selects(LogSelection selection, String source) {
        return source.equals(UNKNOWN_SOURCE) || selection.sources().test(source);
    }

    SegmentSummary summary();

    ReadPlan plan(LogSelection selection, int from) throws IOException;

    /** Returns the checkpoints by source and feed, as of the end of the segment or of its first hole. */
    Map<String, Map<String, String>> checkpoints() throws IOException;
}
