package io.tocsin.store;

import io.tocsin.internal.log.EventLog;
import io.tocsin.store.contract.EventLogContract;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedLogContractTest extends EventLogContract {
    private final ManualClock clock = new ManualClock();

    @TempDir
    Path directory;

    private EmbeddedLog opened;

    @Override
    protected EventLog open() throws IOException {
        opened = EmbeddedLog.open(
                directory, new LogSettings(16 << 20, Duration.ofDays(7), Duration.ofSeconds(1)), clock);
        return opened;
    }

    @Override
    protected void close() {
        opened.close();
    }

    @Override
    protected void expireAll() throws IOException {
        clock.advance(Duration.ofDays(8));
        opened.applyRetention();
    }
}
