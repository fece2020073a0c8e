package io.tocsin.southbound.resume;

import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.OptionalLong;
import java.util.function.LongPredicate;

/**
 * Counts the copies of stored events that a replay has not brought yet. It is a hash table with open addressing, which
 * moves from the heap to a mapped temporary file as it grows, so an overlap of any length takes a bounded heap. The
 * libraries that offer such a table are databases of several megabytes.
 */
final class FingerprintTable {
    private static final int HASH = 0;
    private static final int MILLIS = 1;

    /** Holds one more than the number of copies, so that zero marks a free slot. */
    private static final int COPIES = 2;

    private static final int FIELDS = 3;
    private static final int MAX_SLOTS_ON_HEAP = 1 << 11;

    /** One mapping holds at most 2 GiB. */
    private static final int MAX_SLOTS = 1 << 26;

    private int slots = 8;
    private int used;
    private LongBuffer table = LongBuffer.allocate(slots * FIELDS);

    /** Adds one copy of an event with its time. This may write to a file. */
    void add(long hash, long millis) throws IOException {
        if (used >= slots - slots / 4) {
            grow();
        }
        int at = find(hash);
        long copies = table.get(at + COPIES);
        used += copies == 0 ? 1 : 0;
        put(at, hash, millis, Math.max(copies, 1) + 1);
    }

    /** Removes one copy if there is one, and returns the time of the copy that was added last. */
    OptionalLong remove(long hash) {
        int at = find(hash);
        long copies = table.get(at + COPIES);
        if (copies <= 1) {
            return OptionalLong.empty();
        }
        table.put(at + COPIES, copies - 1);
        return OptionalLong.of(table.get(at + MILLIS));
    }

    /** Whether a copy remains whose time passes the test. */
    boolean anyRemains(LongPredicate millis) {
        for (int at = 0; at < slots * FIELDS; at += FIELDS) {
            if (table.get(at + COPIES) > 1 && millis.test(table.get(at + MILLIS))) {
                return true;
            }
        }
        return false;
    }

    private int find(long hash) {
        int slot = (int) (((hash ^ (hash >>> 32)) * 0x9E3779B97F4A7C15L) >>> 33) & (slots - 1);
        while (table.get(slot * FIELDS + COPIES) != 0 && table.get(slot * FIELDS + HASH) != hash) {
            slot = (slot + 1) & (slots - 1);
        }
        return slot * FIELDS;
    }

    private void put(int at, long hash, long millis, long copies) {
        table.put(at + HASH, hash).put(at + MILLIS, millis).put(at + COPIES, copies);
    }

    private void grow() throws IOException {
        if (slots == MAX_SLOTS) {
            throw new IOException("the replay overlaps more than " + used + " stored events");
        }
        LongBuffer old = table;
        int larger = slots < MAX_SLOTS_ON_HEAP ? slots * 2 : Math.min(slots * 4, MAX_SLOTS);
        table = larger <= MAX_SLOTS_ON_HEAP ? LongBuffer.allocate(larger * FIELDS) : map(larger * FIELDS * Long.BYTES);
        slots = larger;
        for (int at = 0; at < old.capacity(); at += FIELDS) {
            if (old.get(at + COPIES) != 0) {
                put(find(old.get(at + HASH)), old.get(at + HASH), old.get(at + MILLIS), old.get(at + COPIES));
            }
        }
    }

    /** The file has no name once it is mapped, and its room is given back when the mapping is collected. */
    private static LongBuffer map(int bytes) throws IOException {
        try (FileChannel file =
                FileChannel.open(Files.createTempFile("tocsin-replay", null), READ, WRITE, DELETE_ON_CLOSE)) {
            // Writing the zeros makes a full disk an exception now, and not a crash when a page is first touched.
            ByteBuffer zeros = ByteBuffer.allocate(1 << 16);
            while (file.position() < bytes) {
                file.write(zeros.clear());
            }
            return file.map(FileChannel.MapMode.READ_WRITE, 0, bytes).asLongBuffer();
        }
    }
}
