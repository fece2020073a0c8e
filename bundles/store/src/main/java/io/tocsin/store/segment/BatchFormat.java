package io.tocsin.store.segment;

import io.tocsin.internal.log.LogEntry;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/** Encodes and decodes a batch, as docs/log-format.md describes it. */
final class BatchFormat {
    /**
     * Starts every batch. After damage, a reader searches for it to find the next batch. It is not valid UTF-8, so no
     * event contains it.
     */
    static final int MAGIC = 0xFF5442FE;

    static final int HEAD_BYTES = 36;

    private static final byte[] BLANK_HEAD = new byte[HEAD_BYTES];

    private static final byte[] NO_XML = new byte[0];

    private BatchFormat() {}

    /** The fixed-size start of a batch, which has a checksum of its own. */
    record Head(int offset, int bodyLength, int bodyChecksum, LogPosition start, int count, Instant written) {
        int end() {
            return offset + HEAD_BYTES + bodyLength;
        }
    }

    /** The fields that many entries of a batch have in common. Each combination is stored once per batch. */
    private record EventKind(QName type, String feed, boolean telemetry) {}

    /** Encodes a batch that will be written at {@code offset} of its segment. */
    static void write(EventBatch batch, int offset, BatchBuffer buffer) {
        BinaryWriter out = buffer.writer();
        int bodyStart = buffer.size() + HEAD_BYTES;
        int head = out.size();
        out.putRaw(BLANK_HEAD).putText(batch.source()).putTexts(batch.checkpoints());
        Map<EventKind, Integer> kinds = new HashMap<>();
        for (SegmentEvent event : batch.events()) {
            LogEntry entry = event.entry();
            int next = kinds.size();
            Integer known = kinds.putIfAbsent(new EventKind(entry.type(), entry.feed(), entry.telemetry()), next);
            out.putInt(known == null ? next : known);
            if (known == null) {
                out.putText(entry.type().getNamespaceURI()).putText(entry.type().getLocalPart());
                out.putText(entry.feed()).putByte(entry.telemetry() ? 1 : 0);
            }
            out.putTime(entry.eventTime()).putTime(entry.receivedTime());
            buffer.putXml(entry.xml());
        }
        Instant written = batch.written();
        ByteBuffer fields = out.from(head)
                .putInt(MAGIC)
                .putInt(buffer.size() - bodyStart)
                .putInt(buffer.checksumFrom(head + HEAD_BYTES))
                .putInt(batch.start().ordinal())
                .putInt(batch.count())
                .putLong(written.getEpochSecond())
                .putInt(written.getNano());
        fields.putInt(headChecksum(fields, batch.start().segment(), offset));
    }

    /** Decodes a head. Returns null unless it is intact and was written at this very offset of this segment. */
    static @Nullable Head readHead(ByteBuffer bytes, long segment, int offset) {
        if (bytes.getInt(0) != MAGIC
                || bytes.getInt(HEAD_BYTES - Integer.BYTES) != headChecksum(bytes, segment, offset)) {
            return null;
        }
        try {
            BinaryReader in = new BinaryReader(bytes);
            in.skip(Integer.BYTES);
            Head head = new Head(
                    offset,
                    in.getSize(),
                    in.getInt(),
                    new LogPosition(segment, in.getSize()),
                    in.getSize(),
                    in.getTime());
            return head.end() > offset && head.start().ordinal() + head.count() >= 0 ? head : null;
        } catch (DamageException e) {
            return null;
        }
    }

    /** Verifies a batch's body, and decodes the events that the query asks for. */
    static EventBatch readBody(Head head, BinaryReader in, BatchQuery query) throws DamageException {
        if (in.checksumOfRemainder() != head.bodyChecksum()) {
            throw new DamageException("its checksum is wrong");
        }
        String source = in.getText();
        Map<String, String> checkpoints = in.getTexts();
        List<SegmentEvent> events = new ArrayList<>();
        int first = head.start().ordinal();
        long segment = head.start().segment();
        if (first + head.count() > query.from() && query.selection().sources().test(source)) {
            List<EventKind> kinds = new ArrayList<>();
            long bytes = 0;
            for (int ordinal = first; ordinal < first + head.count() && bytes < query.maxBytes(); ordinal++) {
                EventKind kind = readKind(in, kinds);
                Instant eventTime = in.getTime();
                Instant received = in.getTime();
                boolean selected = ordinal >= query.from() && query.selection().includes(eventTime);
                byte[] xml = NO_XML;
                if (selected && query.withXml()) {
                    xml = in.getXml(segment, ordinal);
                    bytes += xml.length;
                } else {
                    in.skip(in.getSize());
                }
                if (selected) {
                    LogEntry entry = new LogEntry(xml, kind.type, eventTime, received, kind.feed, kind.telemetry);
                    events.add(new SegmentEvent(source, entry, segment, ordinal + 1));
                }
            }
        }
        return new EventBatch(
                head.start(), head.count(), head.written(), source, events, checkpoints, head.bodyLength());
    }

    private static EventKind readKind(BinaryReader in, List<EventKind> kinds) throws DamageException {
        int number = in.getSize();
        if (number > kinds.size()) {
            throw new DamageException("an entry is of a kind that was not defined");
        }
        if (number == kinds.size()) {
            kinds.add(new EventKind(new QName(in.getText(), in.getText()), in.getText(), in.getByte() != 0));
        }
        return kinds.get(number);
    }

    private static int headChecksum(ByteBuffer head, long segment, int offset) {
        return BinaryWriter.checksum(head.slice(0, HEAD_BYTES - Integer.BYTES)) ^ (int) segment ^ offset;
    }
}
