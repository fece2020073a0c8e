package io.tocsin.shell.events;

import io.tocsin.api.Event;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** Cuts an event's XML into small pieces, so that printing it takes little memory whatever its size. */
final class EventPieces {
    private static final int PIECE_BYTES = 16 << 10;

    private EventPieces() {}

    /**
     * Passes on the UTF-8 in order. No cut falls inside a character, or between a carriage return and its line feed.
     */
    static void forEach(Event event, Consumer<byte[]> action) {
        ByteBuffer xml = event.bytes();
        while (xml.hasRemaining()) {
            int end = xml.position() + Math.min(xml.remaining(), PIECE_BYTES);
            while (end < xml.limit()
                    && ((xml.get(end) & 0xC0) == 0x80 || (xml.get(end) == '\n' && xml.get(end - 1) == '\r'))) {
                end++;
            }
            byte[] piece = new byte[end - xml.position()];
            xml.get(piece);
            action.accept(piece);
        }
    }
}
