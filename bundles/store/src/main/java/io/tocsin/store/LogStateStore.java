package io.tocsin.store;

import io.tocsin.api.Position;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.log.StateStore;
import io.tocsin.store.disk.FileStateStore;
import io.tocsin.store.segment.LogPosition;
import io.tocsin.store.segment.SegmentWriter;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;

/**
 * The state that belongs to the log. A value may refer to events, as a consumer's position does, so it is written only
 * once those events are on the disk. Otherwise a power cut could leave a position beyond the end of the log.
 */
final class LogStateStore implements StateStore {
    private final FileStateStore files;
    private final SegmentWriter writer;

    LogStateStore(FileStateStore files, SegmentWriter writer) {
        this.files = files;
        this.writer = writer;
    }

    @Override
    public Optional<String> get(String table, String key) throws IOException {
        return files.get(table, key);
    }

    @Override
    public Map<String, String> all(String table) throws IOException {
        return files.all(table);
    }

    @Override
    public void put(String table, String key, String value) throws IOException {
        if (!table.equals(POSITIONS) || !isSyncedPosition(value)) {
            writer.sync();
        }
        files.put(table, key, value);
    }

    private boolean isSyncedPosition(String value) {
        try {
            return !value.isBlank() && writer.isSynced(LogPosition.of(new Position(value)));
        } catch (RefusedException | IllegalArgumentException e) {
            return false;
        }
    }

    @Override
    public void remove(String table, String key) throws IOException {
        files.remove(table, key);
    }
}
