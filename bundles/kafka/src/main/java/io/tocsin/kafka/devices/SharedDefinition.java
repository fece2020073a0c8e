package io.tocsin.kafka.devices;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * A device's definition in the form that any node can use. It names no file: it holds what the files held.
 *
 * @param origin where the operator finds it on the node that defines it
 * @param values the keys that name no file, with the password in place of {@code password.file}
 * @param files the text of each other file, by the key that names it, such as {@code key.file}
 */
record SharedDefinition(String origin, Map<String, String> values, Map<String, String> files) {
    /**
     * A definition as its node wrote it.
     *
     * @param version grows with each write of the row, so that an old copy can be refused
     * @param writer a random number that a node takes at each start, which tells two nodes with one name apart
     */
    record Versioned(long version, long writer, SharedDefinition definition) {
        /** Returns the plain text of format 1, which docs/cluster.md describes. */
        byte[] encode() {
            ByteArrayOutputStream out = new ByteArrayOutputStream();
            out.writeBytes(ByteBuffer.allocate(2 * Long.BYTES)
                    .putLong(version)
                    .putLong(writer)
                    .array());
            writeText(out, definition.origin);
            for (Map<String, String> map : List.of(definition.values, definition.files)) {
                writeInt(out, map.size());
                new TreeMap<>(map).forEach((key, value) -> {
                    writeText(out, key);
                    writeText(out, value);
                });
            }
            return out.toByteArray();
        }

        static Optional<Versioned> decode(byte[] bytes) {
            ByteBuffer in = ByteBuffer.wrap(bytes);
            try {
                return Optional.of(new Versioned(
                        in.getLong(), in.getLong(), new SharedDefinition(readText(in), readMap(in), readMap(in))));
            } catch (BufferUnderflowException | IndexOutOfBoundsException malformed) {
                return Optional.empty();
            }
        }
    }

    SharedDefinition {
        values = Map.copyOf(values);
        files = Map.copyOf(files);
    }

    /** Says how another definition differs in anything but its origin. It shows no value, since any may be secret. */
    Optional<String> differenceFrom(SharedDefinition other) {
        if (values.equals(other.values) && files.equals(other.files)) {
            return Optional.empty();
        }
        Map<String, String> theirs = other.allKeys();
        List<String> keys = allKeys().entrySet().stream()
                .filter(own -> !own.getValue().equals(theirs.getOrDefault(own.getKey(), own.getValue())))
                .map(Map.Entry::getKey)
                .toList();
        return Optional.of(keys.isEmpty() ? "in which keys they have" : "in " + String.join(", ", keys));
    }

    private Map<String, String> allKeys() {
        Map<String, String> all = new TreeMap<>(values);
        all.putAll(files);
        return all;
    }

    private static void writeInt(ByteArrayOutputStream out, int number) {
        out.writeBytes(ByteBuffer.allocate(Integer.BYTES).putInt(number).array());
    }

    private static void writeText(ByteArrayOutputStream out, String text) {
        byte[] bytes = text.getBytes(UTF_8);
        writeInt(out, bytes.length);
        out.writeBytes(bytes);
    }

    private static String readText(ByteBuffer in) {
        int length = in.getInt();
        ByteBuffer text = in.slice(in.position(), length);
        in.position(in.position() + length);
        return UTF_8.decode(text).toString();
    }

    private static Map<String, String> readMap(ByteBuffer in) {
        Map<String, String> map = new HashMap<>();
        for (int left = in.getInt(); left > 0; left--) {
            // Thousands of devices have the same few keys.
            map.put(readText(in).intern(), readText(in));
        }
        return map;
    }

    /** Leaves out the values, which may be secrets. */
    @Override
    public String toString() {
        return origin;
    }
}
