package io.tocsin.protocol.framing;

/** What a {@link FrameDecoder} finds in a stream of bytes. */
@SuppressWarnings("ArrayRecordComponent")
public sealed interface Frame {
    /** A complete message. The receiver may keep the array. */
    record Message(byte[] bytes) implements Frame {}

    /**
     * A message that has just passed the size limit. The rest of it is skipped, however long.
     *
     * @param start its first bytes
     */
    record Oversized(byte[] start, int limit) implements Frame {}

    /**
     * The framing is broken and nothing more can be read. RFC 6242 section 4.2 says to close the channel.
     *
     * @param unexpected the first bytes from the place where it broke
     */
    record Broken(String reason, byte[] unexpected) implements Frame {}
}
