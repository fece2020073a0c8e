package io.tocsin.store;

import static io.tocsin.store.contract.Logs.EPOCH;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.log.LogPage;
import io.tocsin.internal.log.LogReader;
import io.tocsin.internal.log.LogSelection;
import io.tocsin.internal.log.LogStatus;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.store.contract.Logs;
import io.tocsin.store.contract.Logs.Claim;
import io.tocsin.store.contract.Logs.Reading;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;

/**
 * Applies a list of edits to a stored segment and its index, and reads the result. If the checksums catch the damage,
 * every event that is read must be correct. Edits that also fix the checksums reach the parsers, and may cause an I/O
 * error at worst.
 */
public final class SegmentFuzzer {
    private static final int EDIT_BYTES = 4;
    private static final int MAX_PAGES = 1000;
    private static final List<LogSelection> SELECTIONS = List.of(
            LogSelection.ALL,
            Logs.source("s1"),
            new LogSelection(source -> true, EPOCH.plusSeconds(3), EPOCH.plusSeconds(4)));

    private static Path directory;
    private static Path segmentFile;
    private static Path indexFile;
    private static byte[] intactSegment;
    private static byte[] intactIndex;
    private static List<Checksum> checksums;

    private SegmentFuzzer() {}

    /** A checksum at {@code offset} over the bytes from {@code start} to {@code end}, mixed with {@code salt}. */
    private record Checksum(boolean inIndex, int start, int end, int offset, int salt) {
        int of(byte[] file) {
            CRC32C crc = new CRC32C();
            crc.update(file, start, end - start);
            return (int) crc.getValue() ^ salt;
        }
    }

    public static void fuzzerInitialize() throws IOException {
        directory = Files.createTempDirectory("tocsin-fuzz");
        try (EmbeddedLog log = EmbeddedLog.open(directory, new ManualClock())) {
            for (int n = 0; n < 6; n += 2) {
                Logs.done(new Claim(log, "s" + n / 2).awaitGrant().append(Logs.entries(n, n + 2), Map.of("f", "c")));
            }
        }
        segmentFile = directory.resolve("%018d.log".formatted(EPOCH.getEpochSecond()));
        indexFile = directory.resolve("%018d.index".formatted(EPOCH.getEpochSecond()));
        intactSegment = Files.readAllBytes(segmentFile);
        intactIndex = Files.readAllBytes(indexFile);
        checksums = findChecksums();
    }

    public static void fuzzerTearDown() throws IOException {
        LogOnDisk.delete(directory);
    }

    private static List<Checksum> findChecksums() {
        List<Checksum> found = new ArrayList<>(List.of(new Checksum(false, 0, 44, 44, 0)));
        for (int head = 48, end; head < intactSegment.length; head = end) {
            end = head + 36 + ByteBuffer.wrap(intactSegment).getInt(head + 4);
            found.add(new Checksum(false, head + 36, end, head + 8, 0));
            found.add(new Checksum(false, head, head + 32, head + 32, (int) EPOCH.getEpochSecond() ^ head));
        }
        // Each section of an index ends with its own checksum.
        for (int start = 0, end = 1; end <= intactIndex.length - 4; end++) {
            Checksum section = new Checksum(true, start, end, end, 0);
            if (end > start
                    && section.of(intactIndex) == ByteBuffer.wrap(intactIndex).getInt(end)) {
                found.add(section);
                start = end + 4;
            }
        }
        return found;
    }

    /**
     * The first byte says whether to fix the checksums and whether to keep the index. Each edit takes four more bytes.
     */
    public static void fuzzerTestOneInput(byte[] data) throws IOException {
        ByteBuffer edits = ByteBuffer.wrap(data);
        int mode = edits.hasRemaining() ? edits.get() : 0;
        boolean checksumsFixed = (mode & 1) != 0;
        byte[][] files = {intactSegment.clone(), intactIndex.clone()};
        int[] lengths = {intactSegment.length, intactIndex.length};
        while (edits.remaining() >= EDIT_BYTES) {
            int kind = edits.get();
            int file = kind & 1;
            int offset = edits.getChar() % files[file].length;
            files[file][offset] = edits.get();
            lengths[file] = (kind & 0xE) == 0xE ? offset : lengths[file];
        }
        for (Checksum checksum : checksumsFixed ? checksums : List.<Checksum>of()) {
            byte[] file = files[checksum.inIndex() ? 1 : 0];
            ByteBuffer.wrap(file).putInt(checksum.offset(), checksum.of(file));
        }
        Files.write(segmentFile, Arrays.copyOf(files[0], lengths[0]));
        Files.write(indexFile, Arrays.copyOf(files[1], (mode & 2) == 0 ? lengths[1] : 0));
        try {
            read(checksumsFixed);
        } catch (IOException e) {
            if (!checksumsFixed && !e.getMessage().contains("has format")) {
                throw e;
            }
        }
    }

    private static void read(boolean checksumsFixed) throws IOException {
        try (EmbeddedLog log = EmbeddedLog.open(directory, new ManualClock())) {
            for (LogSelection selection : SELECTIONS) {
                List<LogPage> pages = new ArrayList<>();
                LogReader reader = log.read(log.tail(), selection);
                do {
                    pages.add(reader.next(log.head()));
                    assertThat(pages).hasSizeLessThan(MAX_PAGES);
                } while (!pages.get(pages.size() - 1).done());
                if (!checksumsFixed) {
                    check(new Reading(pages), selection, log.status());
                }
            }
        }
    }

    private static void check(Reading reading, LogSelection selection, LogStatus status) {
        assertThat(reading.numbers()).isSorted().doesNotHaveDuplicates();
        for (LoggedEvent event : reading.events()) {
            assertThat(event.entry().xml())
                    .isEqualTo(Logs.entry(Logs.number(event)).xml());
            assertThat(event.source()).isEqualTo("s" + Logs.number(event) / 2);
        }
        if (selection.equals(LogSelection.ALL) && reading.gaps().isEmpty()) {
            assertThat(reading.numbers()).isEqualTo(Logs.range(0, (int) status.events()));
        }
    }
}
