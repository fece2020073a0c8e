package io.tocsin.schemas.store;

import io.tocsin.internal.log.StateStore;
import java.io.IOException;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Stores the texts of modules by their hash, so each is kept once however many devices have it. A text is packed and cut
 * into parts that fit a Kafka record. The first part names their number and is written last, so a text is either whole
 * or absent. The class is thread-safe, and every method may block.
 */
public final class TextStore {
    static final String TABLE = "yang-texts";

    /** A quarter of what a Kafka broker accepts by default. */
    static final int MAX_PART_LENGTH = 256 << 10;

    private final StateStore state;

    public TextStore(StateStore state) {
        this.state = state;
    }

    /** Stores a text unless it is stored already, and returns its hash. */
    public String put(String text) throws IOException {
        String hash = Hashes.of(text);
        if (!isReadable(hash)) {
            String packed = SchemaFormat.pack(text);
            int parts = (packed.length() + MAX_PART_LENGTH - 1) / MAX_PART_LENGTH;
            for (int index = 1; index < parts; index++) {
                state.put(TABLE, hash + "/" + index, part(packed, index));
            }
            state.put(TABLE, hash, SchemaFormat.PREFIX + parts + " " + part(packed, 0));
        }
        return hash;
    }

    public String get(String hash) throws IOException {
        String[] first = SchemaFormat.body(read(hash)).split(" ", 2);
        if (first.length != 2 || !first[0].matches("\\d{1,6}")) {
            throw new IOException("it is damaged");
        }
        StringBuilder packed = new StringBuilder(first[1]);
        for (int index = 1; index < Integer.parseInt(first[0]); index++) {
            packed.append(read(hash + "/" + index));
        }
        return SchemaFormat.unpack(packed.toString());
    }

    /** Returns the hash of every text of which any part is stored. */
    Set<String> hashes() throws IOException {
        return state.all(TABLE).keySet().stream().map(TextStore::hashOf).collect(Collectors.toSet());
    }

    void remove(Set<String> hashes) throws IOException {
        for (String key : hashes.isEmpty()
                ? Set.<String>of()
                : new TreeSet<>(state.all(TABLE).keySet())) {
            if (hashes.contains(hashOf(key))) {
                state.remove(TABLE, key);
            }
        }
    }

    private boolean isReadable(String hash) {
        try {
            return Hashes.of(get(hash)).equals(hash);
        } catch (IOException e) {
            return false;
        }
    }

    private String read(String key) throws IOException {
        return state.get(TABLE, key).orElseThrow(() -> new IOException("it is missing"));
    }

    private static String hashOf(String key) {
        return key.split("/", 2)[0];
    }

    private static String part(String packed, int index) {
        return packed.substring(index * MAX_PART_LENGTH, Math.min(packed.length(), (index + 1) * MAX_PART_LENGTH));
    }
}
