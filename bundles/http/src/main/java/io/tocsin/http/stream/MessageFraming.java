package io.tocsin.http.stream;

import io.tocsin.api.Event;
import io.tocsin.http.api.EventEncoder;
import io.tocsin.internal.text.Texts;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Optional;

/** How the messages of a response are told apart. */
public enum MessageFraming {
    /** Each message ends itself, as a line does. */
    NONE {
        @Override
        void write(Optional<String> id, Data data, OutputStream out) throws IOException {
            data.writeTo(out);
        }

        @Override
        byte[] field(String name, String value) {
            return new byte[0];
        }
    },

    /** Server-Sent Events. Each line of a message becomes a {@code data} field, so no text can forge a message. */
    SERVER_SENT_EVENTS {
        @Override
        void write(Optional<String> id, Data data, OutputStream out) throws IOException {
            out.write(
                    id.map(text -> "id: " + text + "\ndata: ").orElse("data: ").getBytes(StandardCharsets.UTF_8));
            data.writeTo(new DataLines(out));
            out.write('\n');
            out.write('\n');
        }

        @Override
        byte[] field(String name, String value) {
            return (name + ": " + Texts.printable(value) + "\n\n").getBytes(StandardCharsets.UTF_8);
        }
    };

    /** The content of one message. */
    interface Data {
        void writeTo(OutputStream out) throws IOException;
    }

    abstract void write(Optional<String> id, Data data, OutputStream out) throws IOException;

    /** Returns a field that stands alone, or nothing if this framing has none. Without a name it is a comment. */
    abstract byte[] field(String name, String value);

    void write(Event event, EventEncoder encoder, OutputStream out) throws IOException {
        Optional<String> id = encoder.sendsId() ? Optional.of(event.position().text()) : Optional.empty();
        write(id, target -> encoder.encode(event, target), out);
    }

    /** Starts a new field at each CR, LF and CRLF, all of which end a line of an event stream. */
    private static final class DataLines extends OutputStream {
        private static final byte[] NEXT_LINE = "\ndata: ".getBytes(StandardCharsets.US_ASCII);

        private final OutputStream out;
        private boolean afterCarriageReturn;

        DataLines(OutputStream out) {
            this.out = out;
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            int end = offset + length;
            int start = offset;
            while (start < end) {
                int lineEnd = lineEnd(bytes, start, end);
                out.write(bytes, start, lineEnd - start);
                afterCarriageReturn &= lineEnd == start;
                if (lineEnd < end) {
                    if (!afterCarriageReturn || bytes[lineEnd] == '\r') {
                        out.write(NEXT_LINE);
                    }
                    afterCarriageReturn = bytes[lineEnd] == '\r';
                }
                start = lineEnd + 1;
            }
        }

        private static int lineEnd(byte[] bytes, int start, int end) {
            for (int i = start; i < end; i++) {
                if (bytes[i] <= '\r' && (bytes[i] == '\n' || bytes[i] == '\r')) {
                    return i;
                }
            }
            return end;
        }
    }
}
