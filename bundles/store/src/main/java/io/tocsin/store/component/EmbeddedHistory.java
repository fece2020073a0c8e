package io.tocsin.store.component;

import io.tocsin.internal.log.LocalHistory;
import io.tocsin.store.EmbeddedLog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;

/** Opens the embedded log in a directory so that the cluster's log can copy its content. */
public record EmbeddedHistory(Path directory) implements LocalHistory {
    @Override
    public Optional<Archive> open() throws IOException {
        return Files.isDirectory(directory)
                ? Optional.of(new Opened(EmbeddedLog.open(directory, Clock.systemUTC())))
                : Optional.empty();
    }

    private record Opened(EmbeddedLog log) implements Archive {
        @Override
        public Map<String, Map<String, String>> checkpoints() {
            return log.checkpoints();
        }

        @Override
        public Map<String, Map<String, String>> tables() throws IOException {
            return log.stateTables();
        }

        @Override
        public void close() {
            log.close();
        }
    }
}
