package io.tocsin.protocol.framing;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream of bytes into messages, wherever the reads fall. It allows white space between chunks, and also control
 * characters between chunked messages. Frames are pulled one by one, so that the framing can change after hello.
 */
public final class FrameDecoder {
    static final byte[] DELIMITER = {']', ']', '>', ']', ']', '>'};
    static final byte[] END_OF_CHUNKS = {'\n', '#', '#', '\n'};

    private static final Pattern CHUNK_HEADER = Pattern.compile("(?:\\A\\s*|\\n)#\\d{1,10}\\n");
    private static final Pattern SWALLOWED_FRAMING = Pattern.compile("\\n##\\s*(?:<|\\z)|\\n#\\d{1,10}\\n");
    private static final long MAX_CHUNK_SIZE = 4_294_967_295L;

    private enum State {
        DELIMITED,
        BEFORE_HEADER,
        AFTER_HASH,
        IN_SIZE,
        IN_CHUNK,
        IGNORING_SIZES,
        BROKEN
    }

    private final MessageBuffer message;
    private State state = State.DELIMITED;
    private byte[] input = {};
    private int position;
    private int end;
    private int delimiterSeen;
    private long chunkLeft;

    public FrameDecoder(int maxMessageBytes) {
        message = new MessageBuffer(maxMessageBytes);
    }

    /** Sets the framing of what follows the last frame. It starts as {@link Framing#END_OF_MESSAGE}. */
    public void use(Framing framing) {
        state = framing == Framing.CHUNKED ? State.BEFORE_HEADER : State.DELIMITED;
    }

    /**
     * Reads chunked messages by their markers alone from now on, for a peer whose chunk sizes are known to be wrong.
     * This is a last resort, because it misreads a message whose text has a line that looks like a marker.
     */
    public void useChunksIgnoringSizes() {
        state = State.IGNORING_SIZES;
    }

    /** Returns the first bytes of the message whose end has not come. The array is empty between messages. */
    public byte[] unfinishedExcerpt() {
        return message.excerpt();
    }

    /**
     * Says whether the chunk data so far ends like an end-of-chunks marker. If it stays so, a chunk was shorter than
     * its header said, and the decoder is waiting for bytes that belong to later messages.
     */
    public boolean mayHaveSwallowedEndMarker() {
        return (state == State.IN_CHUNK || state == State.BEFORE_HEADER)
                && (message.endsWith(END_OF_CHUNKS, END_OF_CHUNKS.length)
                        || message.endsWith(END_OF_CHUNKS, END_OF_CHUNKS.length - 1));
    }

    /** Says whether a message that cannot be parsed holds chunk framing, as happens after a chunk that was short. */
    public boolean hasSwallowedFraming(byte[] malformed) {
        return state == State.BEFORE_HEADER
                && SWALLOWED_FRAMING
                        .matcher(new String(malformed, StandardCharsets.ISO_8859_1))
                        .find();
    }

    /**
     * Supplies the next bytes. They are not copied, so they must stay unchanged until {@link #next} has returned null.
     */
    public void feed(byte[] data, int offset, int length) {
        if (position < end) {
            throw new IllegalStateException("the previous bytes have not all been read");
        }
        input = data;
        position = offset;
        end = offset + length;
    }

    /** Returns the memory that is held for the unfinished message. */
    public int buffered() {
        return message.capacity();
    }

    /** Returns the next frame, or null when more bytes are needed. */
    public @Nullable Frame next() {
        Frame frame = null;
        while (frame == null && position < end) {
            frame = switch (state) {
                case DELIMITED -> readDelimited();
                case BEFORE_HEADER -> readHash();
                case AFTER_HASH -> readAfterHash();
                case IN_SIZE -> readSize();
                case IN_CHUNK -> readChunk();
                case IGNORING_SIZES -> readIgnoringSizes();
                case BROKEN -> skipAll();
            };
        }
        return frame;
    }

    /** Returns how many bytes of the delimiter are matched once {@code next} follows a match of {@code seen} bytes. */
    static int advance(int seen, byte next) {
        if (next == DELIMITER[seen]) {
            return seen + 1;
        }
        return next == ']' ? 2 : 0;
    }

    private @Nullable Frame readDelimited() {
        while (position < end && message.isEmpty() && isSpace(input[position])) {
            position++;
        }
        int from = position;
        int to = position;
        int seen = delimiterSeen;
        while (to < end && seen < DELIMITER.length) {
            seen = advance(seen, input[to++]);
        }
        position = to;
        if (seen < DELIMITER.length) {
            delimiterSeen = seen;
            return message.add(input, from, to - from, seen);
        }
        delimiterSeen = 0;
        int gatheredAlready = Math.max(0, DELIMITER.length - (to - from));
        Frame oversized = message.add(input, from, Math.max(0, to - from - DELIMITER.length), gatheredAlready);
        Frame whole = message.finish(gatheredAlready);
        return oversized != null ? oversized : whole;
    }

    private @Nullable Frame readHash() {
        byte next = input[position++];
        if (next == '#') {
            state = State.AFTER_HASH;
            return null;
        }
        boolean strayControl = next >= 0 && next < ' ' && message.isEmpty();
        return isSpace(next) || strayControl ? null : broken("a chunk header", next);
    }

    private @Nullable Frame readAfterHash() {
        byte next = input[position++];
        if (next == '#' && !message.isEmpty()) {
            state = State.BEFORE_HEADER;
            return message.finish(0);
        }
        if (next < '1' || next > '9') {
            return broken("a chunk size", next);
        }
        chunkLeft = Character.digit(next, 10);
        state = State.IN_SIZE;
        return null;
    }

    private @Nullable Frame readSize() {
        byte next = input[position++];
        if (next == '\n') {
            state = State.IN_CHUNK;
            return null;
        }
        chunkLeft = chunkLeft * 10 + next - '0';
        return next < '0' || next > '9' || chunkLeft > MAX_CHUNK_SIZE ? broken("the end of a chunk size", next) : null;
    }

    private @Nullable Frame readChunk() {
        int length = (int) Math.min(chunkLeft, end - position);
        Frame oversized = message.add(input, position, length, 0);
        position += length;
        chunkLeft -= length;
        if (chunkLeft == 0) {
            state = State.BEFORE_HEADER;
        }
        return oversized;
    }

    private @Nullable Frame readIgnoringSizes() {
        int from = position;
        while (position < end && delimiterSeen < END_OF_CHUNKS.length) {
            byte next = input[position++];
            if (next == END_OF_CHUNKS[delimiterSeen]) {
                delimiterSeen++;
            } else {
                delimiterSeen = next == '\n' ? 1 : 0;
            }
        }
        Frame oversized = message.add(input, from, position - from, delimiterSeen);
        if (delimiterSeen < END_OF_CHUNKS.length) {
            return oversized;
        }
        delimiterSeen = 0;
        if (message.finish(END_OF_CHUNKS.length) instanceof Frame.Message whole) {
            String chunks = new String(whole.bytes(), StandardCharsets.ISO_8859_1);
            return new Frame.Message(CHUNK_HEADER.matcher(chunks).replaceAll("").getBytes(StandardCharsets.ISO_8859_1));
        }
        return oversized;
    }

    private @Nullable Frame skipAll() {
        position = end;
        return null;
    }

    private Frame broken(String expected, byte found) {
        state = State.BROKEN;
        byte[] unexpected =
                Arrays.copyOfRange(input, position - 1, Math.min(end, position + MessageBuffer.EXCERPT_BYTES));
        position = end;
        return new Frame.Broken(
                String.format("broken framing: expected %s, found byte 0x%02x", expected, found), unexpected);
    }

    private static boolean isSpace(byte b) {
        return b == '\n' || b == '\r' || b == ' ' || b == '\t';
    }
}
