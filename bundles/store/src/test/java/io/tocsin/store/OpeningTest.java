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
    /** The other process. It holds a log until its input ends. */
    static final class Holder {
        public static void main(String[] arguments) throws IOException {
            try (EmbeddedLog log = EmbeddedLog.open(Path.of(arguments[0]), Clock.systemUTC())) {
                System.out.println(log.status().events() + " events");
                System.in.readAllBytes();
            }
        }
    }

    @Test
    void aLogThatAnotherProcessHoldsIsRefusedUntilThatIsKilled() throws Exception {
        try (LogOnDisk disk = new LogOnDisk(LogSettings.KEEP_ALL)) {
            disk.append("a", 0, 3);
            disk.stop();
            Process other = new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin", "java")
                                    .toString(),
                            "-cp",
                            System.getProperty("java.class.path"),
                            Holder.class.getName(),
                            disk.directory().toString())
                    .redirectErrorStream(true)
                    .start();
            try {
                assertThat(other.inputReader()
                                .lines()
                                .filter("3 events"::equals)
                                .findFirst())
                        .isPresent();
                assertThatThrownBy(disk::open).hasMessage(disk.directory() + " is locked by another process");
            } finally {
                other.destroyForcibly().waitFor();
            }
            disk.open();
            assertThat(readAll(disk.log()).numbers()).isEqualTo(range(0, 3));
        }
    }

    @Test
    void aLogIsOpenOnlyOnceInAProcess() throws IOException {
        try (LogOnDisk disk = new LogOnDisk(LogSettings.KEEP_ALL)) {
            assertThatThrownBy(disk::open).hasMessageContaining("is in use");
        }
    }

    @Test
    void aLaterFormatIsRefusedAndNoFileIsTouched() throws IOException {
        try (LogOnDisk disk = new LogOnDisk(LogSettings.KEEP_ALL)) {
            disk.append("a", 0, 3);
            disk.restart();
            disk.append("a", 3, 6);
            disk.stop();
            disk.deleteIndexes();
            Path later = disk.newestSegment();
            Files.writeString(later, "TOCSINL\2 and whatever a later release puts here");
            Files.writeString(later.resolveSibling(later.getFileName() + ".tmp"), "of that release too");
            Map<Path, ByteBuffer> before = contents(disk);

            assertThatThrownBy(disk::open).hasMessageContainingAll(later.toString(), "format 2", "reads format 1");
            assertThat(contents(disk)).isEqualTo(before);
        }
    }

    private static Map<Path, ByteBuffer> contents(LogOnDisk disk) throws IOException {
        Map<Path, ByteBuffer> contents = new HashMap<>();
        for (Path file : disk.files("")) {
            contents.put(file, ByteBuffer.wrap(Files.readAllBytes(file)));
        }
        return contents;
    }

    @Test
    void theDirectoryIsItsOwnersAloneAndClosingLeavesNoThread() throws IOException {
        try (LogOnDisk disk = new LogOnDisk(LogSettings.KEEP_ALL)) {
            assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(disk.directory())))
                    .isEqualTo("rwx------");
        }
        assertThat(Thread.getAllStackTraces().keySet())
                .noneMatch(thread -> thread.getName().startsWith("tocsin-store"));
    }

    @Test
    void aDamagedValueOfTheStateIsAnErrorAndNotAnAbsence() throws IOException {
        try (LogOnDisk disk = new LogOnDisk(LogSettings.KEEP_ALL)) {
            disk.log().state().put("host-keys", "edge", "SHA256:abc");
            try (Stream<Path> files = Files.walk(disk.directory().resolve("state"))) {
                Files.writeString(files.filter(Files::isRegularFile).findAny().orElseThrow(), "");
            }

            assertThatThrownBy(() -> disk.log().state().get("host-keys", "edge"))
                    .hasMessageContaining("is damaged");
        }
    }
}
