package io.tocsin.store.segment;

import io.tocsin.internal.log.LogEntry;
import io.tocsin.internal.log.LogSelection;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/** The bytes of one batch. */
final class BatchFormat {
    /** Not UTF-8, so no event holds it: after damage, the next batch is found by looking for it. */
    static final int MARK = 0xFF5442FE;

    static final int HEAD_BYTES = 36;

    private static final byte[] BLANK_HEAD = new byte[HEAD_BYTES];

    private BatchFormat() {}

    /** The fixed start of a batch, which has a checksum of its own. */
    record Head(int offset, int bodyLength, int bodyChecksum, LogPosition start, int count, Instant written) {
        int end() {
            return offset + HEAD_BYTES + bodyLength;
        }
    }

    /** What many entries of a batch have in common, and is stored once. */
    private record Kind(QName type, String feed, boolean telemetry) {}

    /** Adds a batch that will stand at {@code offset} of its segment. */
    static void write(EventBatch batch, int offset, BinaryWriter out) {
        int head = out.size();
        out.putRaw(BLANK_HEAD).putText(batch.source()).putTexts(batch.checkpoints());
        Map<Kind, Integer> kinds = new HashMap<>();
        for (SegmentEvent event : batch.events()) {
            LogEntry entry = event.entry();
            int next = kinds.size();
            Integer known = kinds.putIfAbsent(new Kind(entry.type(), entry.feed(), entry.telemetry()), next);
            out.putInt(known == null ? next : known);
            if (known == null) {
                out.putText(entry.type().getNamespaceURI()).putText(entry.type().getLocalPart());
                out.putText(entry.feed()).putByte(entry.telemetry() ? 1 : 0);
            }
            out.putTime(entry.eventTime()).putTime(entry.receivedTime()).putBytes(entry.xml());
        }
        ByteBuffer body = out.from(head + HEAD_BYTES);
        Instant written = batch.written();
        ByteBuffer fields = out.from(head)
                .putInt(MARK)
                .putInt(body.remaining())
                .putInt(BinaryWriter.checksum(body))
                .putInt(batch.start().ordinal())
                .putInt(batch.count())
                .putLong(written.getEpochSecond())
                .putInt(written.getNano());
        fields.putInt(headChecksum(fields, batch.start().segment(), offset));
    }

    /** Null unless the bytes are a head that was written at this very offset of this segment. */
    static @Nullable Head readHead(ByteBuffer bytes, long segment, int offset) {
        if (bytes.getInt(0) != MARK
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

    /** The batch, with its selected events from ordinal {@code from} on. */
    static EventBatch readBody(Head head, ByteBuffer body, LogSelection selection, int from) throws DamageException {
        if (BinaryWriter.checksum(body.duplicate()) != head.bodyChecksum()) {
            throw new DamageException("its checksum is wrong");
        }
        BinaryReader in = new BinaryReader(body);
        String source = in.getText();
        Map<String, String> checkpoints = in.getTexts();
        List<SegmentEvent> events = new ArrayList<>();
        int first = head.start().ordinal();
        if (first + head.count() > from && selection.sources().test(source)) {
            List<Kind> kinds = new ArrayList<>();
            for (int ordinal = first; ordinal < first + head.count(); ordinal++) {
                Kind kind = readKind(in, kinds);
                Instant eventTime = in.getTime();
                Instant received = in.getTime();
                if (ordinal >= from && selection.includes(eventTime)) {
                    LogEntry entry =
                            new LogEntry(in.getBytes(), kind.type, eventTime, received, kind.feed, kind.telemetry);
                    events.add(new SegmentEvent(source, entry, head.start().segment(), ordinal + 1));
                } else {
                    in.skip(in.getSize());
                }
            }
        }
        return new EventBatch(
                head.start(), head.count(), head.written(), source, events, checkpoints, head.bodyLength());
    }

    private static Kind readKind(BinaryReader in, List<Kind> kinds) throws DamageException {
        int number = in.getSize();
        if (number > kinds.size()) {
            throw new DamageException("an entry is of a kind that was not defined");
        }
        if (number == kinds.size()) {
            kinds.add(new Kind(new QName(in.getText(), in.getText()), in.getText(), in.getByte() != 0));
        }
        return kinds.get(number);
    }

    private static int headChecksum(ByteBuffer head, long segment, int offset) {
        return BinaryWriter.checksum(head.slice(0, HEAD_BYTES - Integer.BYTES)) ^ (int) segment ^ offset;
    }
}
