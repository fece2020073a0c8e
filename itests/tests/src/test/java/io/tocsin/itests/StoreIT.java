package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.Ports;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** When the embedded log is offered, and when it is not. */
class StoreIT {
    private static final String LOGS = "service:list io.tocsin.internal.log.EventLog";
    private static final String STORE = "Tocsin :: Store";

    @Test
    void theLogWaitsForItsLockAndStandsBackForACluster() throws IOException {
        try (Karaf karaf = Karaf.unpack()) {
            Path lock =
                    Files.createDirectories(karaf.home().resolve("tocsin/log")).resolve("lock");
            try (FileChannel other = FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
                other.lock();
                karaf.launch().awaitOutput("tocsin:status", "is locked by another process");
                assertThat(karaf.shell(LOGS)).doesNotContain(STORE);
            }
            karaf.awaitTocsin().shell("tocsin:publish '<before-the-cluster/>'");

            karaf.configure("io.tocsin.cluster", Map.of("bootstrap.servers", Karaf.HOST + ":" + Ports.free()));
            karaf.awaitOutput("service:list io.tocsin.internal.log.LocalHistory", STORE);
            assertThat(karaf.shell(LOGS)).doesNotContain(STORE);

            karaf.unconfigure("io.tocsin.cluster");
            karaf.awaitOutput("tocsin:replay", "before-the-cluster");
            assertThat(karaf.shell(LOGS)).contains(STORE);
        }
    }
}
