package io.tocsin.store.segment;

import io.tocsin.internal.log.LogSelection;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * The blocks that a reader has to read next. Up to ordinal {@code end}, no other block can hold an event that it
 * selects.
 */
public record ReadPlan(List<IndexBlock> blocks, int end) {
    /**
     * The size of a row of the block table. A row holds the block's offset, its first ordinal, and the earliest and
     * latest second of its event times.
     */
    static final int ROW_BYTES = 24;

    static final int FIRST_ORDINAL_OFFSET = 4;
    static final int EARLIEST_OFFSET = 8;
    static final int LATEST_OFFSET = 16;

    private static final int MAX_BLOCKS = 256;

    static ReadPlan empty(SegmentSummary summary) {
        return new ReadPlan(List.of(), summary.events());
    }

    /** Plans those {@code candidates} that end after ordinal {@code from} and overlap the selection's times. */
    static ReadPlan of(SegmentSummary summary, ByteBuffer table, BitSet candidates, LogSelection selection, int from) {
        List<IndexBlock> blocks = new ArrayList<>();
        for (int n = candidates.nextSetBit(0); n >= 0 && n < summary.blocks(); n = candidates.nextSetBit(n + 1)) {
            int row = n * ROW_BYTES;
            boolean last = n == summary.blocks() - 1;
            int end = last ? summary.events() : table.getInt(row + ROW_BYTES + FIRST_ORDINAL_OFFSET);
            if (end > from
                    && overlaps(selection, table.getLong(row + EARLIEST_OFFSET), table.getLong(row + LATEST_OFFSET))) {
                int endOffset = last ? summary.endOffset() : table.getInt(row + ROW_BYTES);
                blocks.add(new IndexBlock(table.getInt(row), endOffset, table.getInt(row + FIRST_ORDINAL_OFFSET), end));
                if (blocks.size() == MAX_BLOCKS) {
                    return new ReadPlan(blocks, end);
                }
            }
        }
        return new ReadPlan(blocks, summary.events());
    }

    static boolean overlaps(LogSelection selection, long earliestSecond, long latestSecond) {
        return latestSecond >= selection.from().getEpochSecond()
                && earliestSecond <= selection.to().getEpochSecond();
    }
}
