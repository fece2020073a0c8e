package io.tocsin.northbound.flow;

import io.tocsin.protocol.framing.FrameEncoder;
import io.tocsin.protocol.framing.Framing;
import io.tocsin.servercore.memory.LargeMessageBudget;
import io.tocsin.servercore.memory.MemoryBudget;
import io.tocsin.servercore.memory.ServerMemory;
import io.tocsin.servercore.subscription.SourceAttribute;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The messages of one session that have yet to be written, in order. Small ones are copied into a buffer at once. A
 * large one is only referred to, and is copied one buffer at a time as the client reads. Both kinds of memory are
 * counted against the budgets that all sessions share. Only one thread at a time may use it.
 */
final class OutputQueue {
    /**
     * The buffer size of a session that finds the budget for buffers used up. It still gets everything, in smaller
     * writes.
     */
    private static final int MIN_BUFFER_SIZE = 4 << 10;

    /**
     * A message that is large, or that waits behind a large one. It is {@code head}, then {@code body} from an offset.
     */
    private static final class Entry {
        final Framing framing;
        final byte[] body;
        final boolean isCounted;
        final boolean isEvent;
        byte[] head;
        int offset;

        Entry(Framing framing, byte[] head, byte[] body, int offset, boolean isCounted, boolean isEvent) {
            this.framing = framing;
            this.head = head;
            this.body = body;
            this.offset = offset;
            this.isCounted = isCounted;
            this.isEvent = isEvent;
        }
    }

    private static final byte[] NO_HEAD = {};

    private final int bufferSize;
    private final MemoryBudget.Share bufferShare;
    private final LargeMessageBudget largeMessages;
    private final Deque<Entry> entries = new ArrayDeque<>();

    private FrameEncoder buffer = new FrameEncoder();
    private Framing framing = Framing.END_OF_MESSAGE;
    private boolean hasFullSizeBuffers;
    private long entryBytes;
    private long replyBytesInEntries;
    private long replyBytesInBuffer;

    OutputQueue(int bufferSize, ServerMemory memory) {
        this.bufferSize = bufferSize;
        bufferShare = memory.buffers().newShare();
        largeMessages = memory.largeMessages();
    }

    /** Sets the framing of the messages that are added from now on. */
    void use(Framing newFraming) {
        framing = newFraming;
    }

    /** Adds a message that the server made itself, such as a reply. */
    void addReply(byte[] message) {
        boolean large = isLarge(message);
        if (large) {
            largeMessages.retain(message);
        }
        add(NO_HEAD, message, 0, large, false);
    }

    /**
     * Adds an event under a new start tag. If it is large and there is no memory for it, returns false and calls {@code
     * retry} later.
     */
    boolean addEvent(SourceAttribute.Replacement startTag, byte[] xml, Runnable retry) {
        boolean large = isLarge(xml);
        if (large && !largeMessages.tryRetain(xml, retry)) {
            return false;
        }
        add(startTag.sent(), xml, startTag.stored().length, large, true);
        return true;
    }

    boolean isEmpty() {
        return buffer.size() == 0 && entries.isEmpty();
    }

    /** Returns whether at least a buffer's worth is waiting. */
    boolean isFull() {
        return buffer.size() + entryBytes >= capacity();
    }

    /** Returns whether less than a buffer's worth of the server's own messages is waiting. */
    boolean hasRoomForReply() {
        return replyBytesInBuffer + replyBytesInEntries < capacity();
    }

    boolean holdsLargeMessage() {
        return !entries.isEmpty();
    }

    /** Removes and returns about one buffer of framed bytes. */
    ByteBuffer take() {
        while (!entries.isEmpty() && buffer.size() < capacity()) {
            copyPart(entries.getFirst());
        }
        replyBytesInBuffer = 0;
        return buffer.take();
    }

    /** Gives the buffers back to the budget. The queue must be empty, and the last buffer written. */
    void releaseBuffers() {
        bufferShare.release();
        hasFullSizeBuffers = false;
    }

    /** Drops all messages, and gives back all memory. */
    void clear() {
        while (!entries.isEmpty()) {
            removeFirst();
        }
        buffer.take();
        releaseBuffers();
    }

    /**
     * Says whether a message is too large to copy. That depends on the buffers, so this first tries to get full-size
     * ones.
     */
    private boolean isLarge(byte[] message) {
        if (!hasFullSizeBuffers) {
            hasFullSizeBuffers = bufferShare.resize(2L * bufferSize);
            if (!hasFullSizeBuffers && isEmpty()) {
                // The old encoder would allocate as much as it last needed.
                buffer = new FrameEncoder();
            }
        }
        return message.length > Math.max(MIN_BUFFER_SIZE, capacity() / 4);
    }

    private int capacity() {
        return hasFullSizeBuffers ? bufferSize : Math.min(bufferSize, MIN_BUFFER_SIZE);
    }

    private void add(byte[] head, byte[] body, int offset, boolean large, boolean isEvent) {
        int length = body.length - offset;
        if (large || !entries.isEmpty()) {
            entries.add(new Entry(framing, head, body, offset, large, isEvent));
            entryBytes += length;
            replyBytesInEntries += isEvent ? 0 : length;
        } else {
            buffer.use(framing);
            buffer.add(head, body, offset);
            replyBytesInBuffer += isEvent ? 0 : length;
        }
    }

    private void copyPart(Entry entry) {
        byte[] body = entry.body;
        int end = entry.offset + Math.min(body.length - entry.offset, capacity() - buffer.size());
        while (end < body.length && (body[end] & 0xC0) == 0x80) {
            // This byte continues a UTF-8 character.
            end++;
        }
        buffer.use(entry.framing);
        if (entry.head.length > 0) {
            buffer.addPart(entry.head, 0, entry.head.length);
            entry.head = NO_HEAD;
        }
        buffer.addPart(body, entry.offset, end);
        entryBytes -= end - entry.offset;
        replyBytesInEntries -= entry.isEvent ? 0 : end - entry.offset;
        entry.offset = end;
        if (end == body.length) {
            buffer.endMessage();
            removeFirst();
        }
    }

    private void removeFirst() {
        Entry entry = entries.removeFirst();
        if (entry.isCounted) {
            largeMessages.release(entry.body);
        }
    }
}
