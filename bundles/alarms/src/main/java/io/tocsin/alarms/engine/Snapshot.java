package io.tocsin.alarms.engine;

import io.tocsin.alarms.rules.RuleSet;
import io.tocsin.alarms.table.AlarmLimits;
import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.alarms.table.AlarmTable;
import io.tocsin.alarms.table.TableCodec;
import io.tocsin.internal.filter.FilterEngine;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.time.DateTimeException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.Deflater;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * The table at one position of the log, with the rules that made it. docs/alarms.md describes the stored format.
 *
 * @param pending changes that follow from no event, and that were not yet announced when the snapshot was taken
 */
record Snapshot(RuleSet rules, AlarmTable table, List<AlarmRow> pending) {
    private static final int BUFFER_BYTES = 64 << 10;

    /** Compresses for speed, since the table waits meanwhile. */
    private static final class FastGzip extends GZIPOutputStream {
        FastGzip(ByteArrayOutputStream out) throws IOException {
            super(out, BUFFER_BYTES);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }

    byte[] toBytes() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (DataOutputStream out = new DataOutputStream(new BufferedOutputStream(new FastGzip(bytes), BUFFER_BYTES))) {
            out.writeInt(rules.limits().perSource());
            out.writeLong(rules.limits().memory());
            out.writeInt(rules.limits().changesPerMinute());
            out.writeInt(rules.builtIn().size());
            for (String name : rules.builtIn()) {
                TableCodec.writeText(name, out);
            }
            out.writeInt(rules.files().size());
            for (Map.Entry<String, Map<String, String>> file : rules.files().entrySet()) {
                TableCodec.writeText(file.getKey(), out);
                out.writeInt(file.getValue().size());
                for (Map.Entry<String, String> key : file.getValue().entrySet()) {
                    TableCodec.writeText(key.getKey(), out);
                    TableCodec.writeText(key.getValue(), out);
                }
            }
            TableCodec.write(table, out);
            TableCodec.writeRows(pending, out);
        }
        return bytes.toByteArray();
    }

    static Snapshot read(byte[] bytes, FilterEngine filters) throws IOException {
        try (DataInputStream in = new DataInputStream(new BufferedInputStream(
                new GZIPInputStream(new ByteArrayInputStream(bytes), BUFFER_BYTES), BUFFER_BYTES))) {
            AlarmLimits limits = new AlarmLimits(in.readInt(), in.readLong(), in.readInt());
            Set<String> builtIn = new HashSet<>();
            for (int left = in.readInt(); left > 0; left--) {
                builtIn.add(TableCodec.readText(in));
            }
            Map<String, Map<String, String>> files = new HashMap<>();
            for (int left = in.readInt(); left > 0; left--) {
                Map<String, String> keys = new HashMap<>();
                files.put(TableCodec.readText(in), keys);
                for (int keysLeft = in.readInt(); keysLeft > 0; keysLeft--) {
                    keys.put(TableCodec.readText(in), TableCodec.readText(in));
                }
            }
            Snapshot snapshot = new Snapshot(
                    new RuleSet(limits, builtIn, files, filters), TableCodec.read(limits, in), TableCodec.readRows(in));
            // Reading the end is what verifies the checksum.
            if (in.read() >= 0) {
                throw new IOException("it has bytes after its end");
            }
            return snapshot;
        } catch (IllegalArgumentException | DateTimeException e) {
            throw new IOException("it is damaged", e);
        }
    }
}
