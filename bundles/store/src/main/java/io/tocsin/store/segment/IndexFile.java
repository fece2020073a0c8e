package io.tocsin.store.segment;

import io.tocsin.internal.log.LogSelection;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The index of a complete segment, stored in a file. Each section has its own checksum and is read only when it is
 * needed. Opening the log and looking for one source therefore cost little, however much the segment holds.
 */
final class IndexFile implements SegmentIndex {
    private static final byte[] MAGIC = "TOCSINX\1".getBytes(StandardCharsets.US_ASCII);
    private static final int HEAD_BYTES = 76;

    private final LogDirectory directory;
    private final Path file;
    private final long segmentLength;
    private final SegmentSummary summary;
    private final int tableOffset;
    private final int checkpointsOffset;
    private volatile @Nullable List<String> sources;

    private IndexFile(LogDirectory directory, Path file, BinaryReader head) throws DamageException {
        this.directory = directory;
        this.file = file;
        segmentLength = head.getLong();
        summary = new SegmentSummary(
                head.getSize(), head.getSize(), head.getSize(), head.getLong(), head.getLong(), head.getTime());
        tableOffset = head.getSize();
        checkpointsOffset = head.getSize();
        if (summary.blocks() > (checkpointsOffset - tableOffset) / ReadPlan.ROW_BYTES) {
            throw new DamageException("it has no room for its blocks");
        }
    }

    /** Opens an index, and fails unless it was made for this segment. */
    static IndexFile open(LogDirectory directory, Path file, long segment) throws IOException {
        try (FileWindow window = directory.open(file)) {
            BinaryReader head = new BinaryReader(BinaryReader.verifyChecksum(window.read(0, HEAD_BYTES)));
            if (head.getLong() != ByteBuffer.wrap(MAGIC).getLong() || head.getLong() != segment) {
                throw new DamageException("it does not fit its segment");
            }
            return new IndexFile(directory, file, head);
        }
    }

    static ByteBuffer encode(
            long segment,
            long segmentLength,
            SegmentSummary summary,
            ByteBuffer table,
            SortedMap<String, BitSet> blocksBySource,
            Map<String, Map<String, String>> checkpoints) {
        BinaryWriter out = new BinaryWriter(HEAD_BYTES + table.remaining()).putRaw(new byte[HEAD_BYTES]);
        out.putInt(blocksBySource.size());
        blocksBySource.keySet().forEach(out::putText);
        int tableOffset = out.putChecksum(HEAD_BYTES).size();
        byte[] rows = new byte[table.remaining()];
        table.get(rows);
        out.putRaw(rows).putChecksum(tableOffset);
        for (BitSet blocks : blocksBySource.values()) {
            int start = out.size();
            out.putRaw(Arrays.copyOf(blocks.toByteArray(), bitmapBytes(summary)))
                    .putChecksum(start);
        }
        int checkpointsOffset = out.size();
        out.putInt(checkpoints.size());
        checkpoints.forEach((source, feeds) -> out.putText(source).putTexts(feeds));
        out.putChecksum(checkpointsOffset);

        BinaryWriter head =
                new BinaryWriter(HEAD_BYTES).putRaw(MAGIC).putLong(segment).putLong(segmentLength);
        head.putInt(summary.events()).putInt(summary.blocks()).putInt(summary.endOffset());
        head.putLong(summary.earliest()).putLong(summary.latest()).putTime(summary.lastWritten());
        head.putInt(tableOffset).putInt(checkpointsOffset).putChecksum(0);
        return out.from(0).put(head.from(0)).rewind();
    }

    private static int bitmapBytes(SegmentSummary summary) {
        return (summary.blocks() + Byte.SIZE - 1) / Byte.SIZE;
    }

    /** Returns the length that the segment had when it was indexed. */
    long segmentLength() {
        return segmentLength;
    }

    @Override
    public SegmentSummary summary() {
        return summary;
    }

    @Override
    public ReadPlan plan(LogSelection selection, int from) throws IOException {
        List<String> names = sources();
        BitSet selected = select(names, selection);
        if (selected.isEmpty()) {
            return ReadPlan.empty(summary);
        }
        try (FileWindow window = directory.open(file)) {
            int tableBytes = summary.blocks() * ReadPlan.ROW_BYTES + Integer.BYTES;
            BitSet candidates = new BitSet();
            if (selected.cardinality() == names.size()) {
                candidates.set(0, summary.blocks());
            } else {
                int width = bitmapBytes(summary) + Integer.BYTES;
                for (int n = selected.nextSetBit(0); n >= 0; n = selected.nextSetBit(n + 1)) {
                    candidates.or(BitSet.valueOf(
                            BinaryReader.verifyChecksum(window.read(tableOffset + tableBytes + n * width, width))));
                }
            }
            return ReadPlan.of(
                    summary,
                    BinaryReader.verifyChecksum(window.read(tableOffset, tableBytes)),
                    candidates,
                    selection,
                    from);
        }
    }

    /** Returns the numbers of the selected names, which are in ascending order. */
    private static BitSet select(List<String> names, LogSelection selection) {
        BitSet selected = new BitSet();
        Optional<String> single = selection.singleSource();
        if (single.isPresent()) {
            Stream.of(UNKNOWN_SOURCE, single.get())
                    .mapToInt(name -> Collections.binarySearch(names, name))
                    .filter(number -> number >= 0)
                    .forEach(selected::set);
            return selected;
        }
        for (int n = 0; n < names.size(); n++) {
            if (SegmentIndex.selects(selection, names.get(n))) {
                selected.set(n);
            }
        }
        return selected;
    }

    private List<String> sources() throws IOException {
        List<String> names = sources;
        if (names == null) {
            try (FileWindow window = directory.open(file)) {
                BinaryReader in = new BinaryReader(
                        BinaryReader.verifyChecksum(window.read(HEAD_BYTES, tableOffset - HEAD_BYTES)));
                names = new ArrayList<>();
                for (int remaining = in.getSize(); remaining > 0; remaining--) {
                    // Most segments name the same sources, so they share the strings.
                    names.add(in.getText().intern());
                }
                sources = names;
            }
        }
        return names;
    }

    @Override
    public Map<String, Map<String, String>> checkpoints() throws IOException {
        try (FileWindow window = directory.open(file)) {
            BinaryReader in = new BinaryReader(
                    BinaryReader.verifyChecksum(window.read(checkpointsOffset, window.length() - checkpointsOffset)));
            Map<String, Map<String, String>> checkpoints = new HashMap<>();
            for (int remaining = in.getSize(); remaining > 0; remaining--) {
                checkpoints.put(in.getText(), in.getTexts());
            }
            return checkpoints;
        }
    }
}
