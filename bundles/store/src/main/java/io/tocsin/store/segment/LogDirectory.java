package io.tocsin.store.segment;

import io.tocsin.store.disk.DamageReport;
import io.tocsin.store.disk.DiskIo;
import java.io.IOException;
import java.nio.file.Path;

/** What all segments of one log share: their directory, the way to the disk, and what is known of their content. */
record LogDirectory(Path path, DiskIo io, DamageReport damage, SharedEventLoader largeEvents) {
    static final int ID_DIGITS = 18;

    /** Returns the file that is named after a segment's id. */
    Path file(long id, String suffix) {
        String digits = Long.toString(id);
        return path.resolve("0".repeat(ID_DIGITS - digits.length()) + digits + suffix);
    }

    FileWindow open(Path file) throws IOException {
        return new FileWindow(file, this);
    }
}
