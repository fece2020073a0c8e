package io.tocsin.yang.json;

import io.tocsin.yang.type.JsonValue;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * JSON that is being put together. Bytes can be inserted afterwards, which Jackson's generator cannot do, and which lets
 * one pass over the XML gather list entries that stand apart.
 *
 * <p>Two things keep it no larger than its XML. A character that needs a long escape takes the one to three bytes of its
 * UTF-8 form until it is written. A long text is not copied: a zero byte and an index stand for it.
 */
final class JsonBuffer {
    /** A text of at least this many characters is kept by reference. */
    static final int LONG_TEXT = 16 << 10;

    private static final int PIECE_BYTES = 8 << 10;
    private static final int LONGEST_ESCAPE = 6;
    private static final int REFERENCE_BYTES = 3;

    /** Bytes to put in front of a position. */
    record Insertion(int position, JsonBuffer bytes) {}

    private final int expectedSize;
    private byte[] bytes;
    private int size;
    private List<String> longTexts = List.of();
    private boolean needsExpanding;

    /** Makes a buffer that starts small, and grows in few steps once it is clear that it needs the expected size. */
    JsonBuffer(int expectedSize) {
        this.expectedSize = expectedSize;
        bytes = new byte[Math.min(expectedSize, 64 << 10)];
    }

    int size() {
        return size;
    }

    JsonBuffer append(char ascii) {
        reserve(1);
        bytes[size++] = (byte) ascii;
        return this;
    }

    /** Appends syntax, which must be printable ASCII. */
    JsonBuffer append(String ascii) {
        reserve(ascii.length());
        for (int i = 0; i < ascii.length(); i++) {
            bytes[size++] = (byte) ascii.charAt(i);
        }
        return this;
    }

    JsonBuffer append(JsonBuffer other) {
        return append(other, 0);
    }

    private JsonBuffer append(JsonBuffer other, int from) {
        reserve(other.size - from);
        System.arraycopy(other.bytes, from, bytes, size, other.size - from);
        size += other.size - from;
        return this;
    }

    void append(JsonValue value) {
        if (value.form() == JsonValue.Form.LITERAL) {
            append(value.text());
        } else {
            append('"').appendText(value.text()).append('"');
        }
    }

    /** Appends any text as a part of a string. */
    JsonBuffer appendText(String text) {
        int length = text.length();
        if (length >= LONG_TEXT) {
            return appendReference(text);
        }
        reserve(length);
        for (int i = 0; i < length; i++) {
            char c = text.charAt(i);
            if (isPlain(c)) {
                bytes[size++] = (byte) c;
            } else {
                reserve(length - i + 2);
                appendSpecial(c);
            }
        }
        return this;
    }

    private static boolean isPlain(char c) {
        return c >= ' ' && c < 0x7F && c != '"' && c != '\\';
    }

    private void appendSpecial(char c) {
        if (c == '"' || c == '\\') {
            append('\\').append(c);
            return;
        }
        needsExpanding = true;
        if (c > 0 && c < 0x80) {
            bytes[size++] = (byte) c;
            return;
        }
        if (c < 0x800) {
            bytes[size++] = (byte) (0xC0 | c >> 6);
        } else {
            bytes[size++] = (byte) (0xE0 | c >> 12);
            bytes[size++] = (byte) (0x80 | ((c >> 6) & 0x3F));
        }
        bytes[size++] = (byte) (0x80 | (c & 0x3F));
    }

    private JsonBuffer appendReference(String text) {
        needsExpanding = true;
        longTexts = longTexts.isEmpty() ? new ArrayList<>() : longTexts;
        reserve(1 + REFERENCE_BYTES);
        bytes[size++] = 0;
        for (int i = 0; i < REFERENCE_BYTES; i++) {
            bytes[size++] = (byte) (longTexts.size() >> (Byte.SIZE * i));
        }
        longTexts.add(text);
        return this;
    }

    /** Moves the bytes from a position on to the end of a side buffer, from which they must come back to this one. */
    void moveTail(int from, JsonBuffer side) {
        side.append(this, from);
        size = from;
    }

    /** Makes insertions that are sorted by position, and moves no byte more than once. */
    void insert(List<Insertion> insertions) {
        int shift =
                insertions.stream().mapToInt(insertion -> insertion.bytes.size).sum();
        reserve(shift);
        int end = size;
        size += shift;
        for (int i = insertions.size() - 1; i >= 0; i--) {
            int position = insertions.get(i).position;
            JsonBuffer inserted = insertions.get(i).bytes;
            System.arraycopy(bytes, position, bytes, position + shift, end - position);
            shift -= inserted.size;
            System.arraycopy(inserted.bytes, 0, bytes, position + shift, inserted.size);
            end = position;
        }
    }

    private void reserve(int more) {
        if (more > bytes.length - size) {
            long doubled = 2L * bytes.length;
            long grown = bytes.length >= expectedSize
                    ? bytes.length * 3L / 2
                    : doubled > expectedSize / 8 ? expectedSize : doubled;
            bytes = Arrays.copyOf(bytes, Math.toIntExact(Math.max(grown, (long) size + more)));
        }
    }

    /** Writes printable ASCII, in pieces of a few kilobytes. */
    void writeTo(OutputStream out) throws IOException {
        if (!needsExpanding) {
            for (int from = 0; from < size; from += PIECE_BYTES) {
                out.write(bytes, from, Math.min(PIECE_BYTES, size - from));
            }
            return;
        }
        Escaper escaper = new Escaper(out, longTexts.isEmpty() ? Math.min(size, PIECE_BYTES) : PIECE_BYTES);
        int position = 0;
        while (position < size) {
            int first = Byte.toUnsignedInt(bytes[position++]);
            if (first == 0) {
                int index = 0;
                for (int i = 0; i < REFERENCE_BYTES; i++) {
                    index |= Byte.toUnsignedInt(bytes[position++]) << (Byte.SIZE * i);
                }
                escaper.writeText(longTexts.get(index));
            } else if (first < 0x80) {
                escaper.write((char) first);
            } else {
                int high = first < 0xE0 ? first & 0x1F : (first & 0x0F) << 6 | (bytes[position++] & 0x3F);
                escaper.write((char) (high << 6 | (bytes[position++] & 0x3F)));
            }
        }
        escaper.flush();
    }

    /** Writes a line feed in its short form, and every other character that is not printable ASCII by its number. */
    private static final class Escaper {
        private final OutputStream out;
        private final byte[] piece;
        private int length;

        Escaper(OutputStream out, int pieceBytes) {
            this.out = out;
            piece = new byte[pieceBytes + LONGEST_ESCAPE];
        }

        void writeText(String text) throws IOException {
            for (int i = 0; i < text.length(); i++) {
                char c = text.charAt(i);
                if (c == '"' || c == '\\') {
                    write('\\');
                }
                write(c);
            }
        }

        void write(char c) throws IOException {
            if (length > piece.length - LONGEST_ESCAPE) {
                flush();
            }
            if (c >= ' ' && c < 0x7F) {
                piece[length++] = (byte) c;
                return;
            }
            piece[length++] = '\\';
            piece[length++] = (byte) (c == '\n' ? 'n' : 'u');
            for (int shift = 12; shift >= 0 && c != '\n'; shift -= 4) {
                piece[length++] = (byte) Character.forDigit((c >> shift) & 0xF, 16);
            }
        }

        void flush() throws IOException {
            out.write(piece, 0, length);
            length = 0;
        }
    }
}
