package io.tocsin.store;

import static io.tocsin.store.contract.Logs.range;
import static io.tocsin.store.contract.Logs.readAll;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OpeningTest {
    /** A second process, which keeps a log open until its standard input ends. */
    static final class LockHoldingProcess {
        public static void main(String[] arguments) throws IOException {
            try (EmbeddedLog log = EmbeddedLog.open(Path.of(arguments[0]), Clock.systemUTC())) {
                System.out.println(log.status().events() + " events");
                System.in.readAllBytes();
            }
        }
    }

    @Test
    void aLogThatAnotherProcessHoldsIsRefusedUntilThatIsKilled() throws Exception {
        try (LogOnDisk fixture = new LogOnDisk(LogSettings.KEEP_ALL)) {
            fixture.append("a", 0, 3);
            fixture.stop();
            Process other = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-cp",
                            System.getProperty("java.class.path"),
                            LockHoldingProcess.class.getName(),
                            fixture.directory().toString())
                    .redirectErrorStream(true)
                    .start();
            try {
                assertThat(other.inputReader()
                                .lines()
                                .filter("3 events"::equals)
                                .findFirst())
                        .isPresent();
                assertThatThrownBy(fixture::open).hasMessage(fixture.directory() + " is locked by another process");
            } finally {
                other.destroyForcibly().waitFor();
            }
            fixture.open();
            assertThat(readAll(fixture.log()).numbers()).isEqualTo(range(0, 3));
        }
    }

    @Test
    void aLogIsOpenOnlyOnceInAProcess() throws IOException {
        try (LogOnDisk fixture = new LogOnDisk(LogSettings.KEEP_ALL)) {
            assertThatThrownBy(fixture::open).hasMessageContaining("is in use");
        }
    }

    @Test
    void aLaterFormatIsRefusedAndNoFileIsTouched() throws IOException {
        try (LogOnDisk fixture = new LogOnDisk(LogSettings.KEEP_ALL)) {
            fixture.append("a", 0, 3);
            fixture.restart();
            fixture.append("a", 3, 6);
            fixture.stop();
            fixture.deleteIndexes();
            Path later = fixture.newestSegment();
            Files.writeString(later, "TOCSINL\2 and whatever a later release puts here");
            Files.writeString(later.resolveSibling(later.getFileName() + ".tmp"), "of that release too");
            Map<Path, ByteBuffer> before = contents(fixture);

            assertThatThrownBy(fixture::open).hasMessageContainingAll(later.toString(), "format 2", "reads format 1");
            assertThat(contents(fixture)).isEqualTo(before);
        }
    }

    private static Map<Path, ByteBuffer> contents(LogOnDisk fixture) throws IOException {
        Map<Path, ByteBuffer> contents = new HashMap<>();
        for (Path file : fixture.files("")) {
            contents.put(file, ByteBuffer.wrap(Files.readAllBytes(file)));
        }
        return contents;
    }

    @Test
    void theDirectoryIsItsOwnersAloneAndClosingLeavesNoThread() throws IOException {
        try (LogOnDisk fixture = new LogOnDisk(LogSettings.KEEP_ALL)) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(fixture.directory())))
                    .isEqualTo("rwx------");
        }
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("tocsin-store"));
    }

    @Test
    void aDamagedValueOfTheStateIsAnErrorAndNotAnAbsence() throws IOException {
        try (LogOnDisk fixture = new LogOnDisk(LogSettings.KEEP_ALL)) {
            fixture.log().state().put("host-keys", "edge", "SHA256:abc");
            try (Stream<Path> files = Files.walk(fixture.directory().resolve("state"))) {
                Files.writeString(files.filter(Files::isRegularFile).findAny().orElseThrow(), "");
            }

            assertThatThrownBy(() -> fixture.log().state().get("host-keys", "edge"))
                    .hasMessageContaining("is damaged");
        }
    }
}
