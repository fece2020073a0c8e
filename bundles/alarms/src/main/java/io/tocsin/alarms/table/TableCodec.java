package io.tocsin.alarms.table;

import io.tocsin.api.alarm.Alarm.Severity;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Writes and reads a table's part of a snapshot, in format 1. docs/alarms.md describes the format. */
public final class TableCodec {
    private TableCodec() {}

    /** Only the thread that changes the table may call this. It takes no lock, so readers are not delayed. */
    public static void write(AlarmTable table, DataOutputStream out) throws IOException {
        writeRows(table.rows(true), out);
        writeTimes(table.gaps.missed, out);
        writeTimes(table.gaps.listed, out);
        writeTimes(table.gaps.unknownClears, out);
        writeTime(table.gaps.missedByAll, out);
        out.writeInt(table.overflows.size());
        for (Map.Entry<String, AlarmTable.Overflow> overflow : table.overflows.entrySet()) {
            writeText(overflow.getKey(), out);
            out.writeLong(overflow.getValue().raises());
            writeTime(overflow.getValue().latest(), out);
            writeText(overflow.getValue().limit(), out);
        }
        out.writeInt(table.devices.size());
        for (String device : table.devices) {
            writeText(device, out);
        }
    }

    public static AlarmTable read(AlarmLimits limits, DataInputStream in) throws IOException {
        AlarmTable table = new AlarmTable(limits);
        readRows(in).forEach(table::put);
        readTimes(table.gaps.missed, in);
        readTimes(table.gaps.listed, in);
        readTimes(table.gaps.unknownClears, in);
        table.gaps.missedByAll = readTime(in);
        for (int left = in.readInt(); left > 0; left--) {
            table.overflows.put(readText(in), new AlarmTable.Overflow(in.readLong(), readTime(in), readText(in)));
        }
        for (int left = in.readInt(); left > 0; left--) {
            table.devices.add(readText(in));
        }
        return table;
    }

    public static void writeRows(List<AlarmRow> rows, DataOutputStream out) throws IOException {
        out.writeInt(rows.size());
        for (AlarmRow row : rows) {
            for (String text : List.of(
                    row.id,
                    row.source,
                    row.resource,
                    row.type,
                    row.severity.name(),
                    row.text,
                    row.acknowledgedBy,
                    row.clearedBy,
                    row.rule,
                    row.scope,
                    row.announced)) {
                writeText(text, out);
            }
            for (Instant time : List.of(row.raised, row.changed, row.reported, row.modified)) {
                writeTime(time, out);
            }
            out.writeBoolean(row.active);
            out.writeBoolean(row.certain);
            out.writeLong(row.count);
            out.writeInt(row.changesInMinute);
            out.writeInt(row.raisingEvent.length);
            out.write(row.raisingEvent);
        }
    }

    public static List<AlarmRow> readRows(DataInputStream in) throws IOException {
        List<AlarmRow> rows = new ArrayList<>();
        for (int left = in.readInt(); left > 0; left--) {
            AlarmRow row = new AlarmRow(readText(in), readText(in).intern());
            row.resource = readText(in);
            row.type = readText(in).intern();
            row.severity = Severity.valueOf(readText(in));
            row.text = readText(in);
            row.acknowledgedBy = readText(in).intern();
            row.clearedBy = readText(in).intern();
            row.rule = readText(in).intern();
            row.scope = readText(in).intern();
            row.announced = readText(in).intern();
            row.raised = readTime(in);
            row.changed = shared(readTime(in), row.raised);
            row.reported = shared(readTime(in), row.changed);
            row.modified = shared(readTime(in), row.reported);
            row.active = in.readBoolean();
            row.certain = in.readBoolean();
            row.count = in.readLong();
            row.changesInMinute = in.readInt();
            row.raisingEvent = in.readNBytes(in.readInt());
            rows.add(row);
        }
        return rows;
    }

    /** A row's times are mostly the same, and need only one object then. */
    private static Instant shared(Instant time, Instant earlier) {
        return time.equals(earlier) ? earlier : time;
    }

    public static void writeText(String text, DataOutputStream out) throws IOException {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    public static String readText(DataInputStream in) throws IOException {
        return new String(in.readNBytes(in.readInt()), StandardCharsets.UTF_8);
    }

    private static void writeTimes(Map<String, Instant> times, DataOutputStream out) throws IOException {
        out.writeInt(times.size());
        for (Map.Entry<String, Instant> time : times.entrySet()) {
            writeText(time.getKey(), out);
            writeTime(time.getValue(), out);
        }
    }

    private static void readTimes(Map<String, Instant> times, DataInputStream in) throws IOException {
        for (int left = in.readInt(); left > 0; left--) {
            times.put(readText(in), readTime(in));
        }
    }

    private static void writeTime(Instant time, DataOutputStream out) throws IOException {
        out.writeLong(time.getEpochSecond());
        out.writeInt(time.getNano());
    }

    private static Instant readTime(DataInputStream in) throws IOException {
        return Instant.ofEpochSecond(in.readLong(), in.readInt());
    }
}
