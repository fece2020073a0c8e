package io.tocsin.shell;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.status.DeviceStatus;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class StatusTest extends ShellTestBase {
    @Test
    void showsEachPartAndEachProblemOnce() {
        shell.publish("a", "<e/>");
        new ReportingDevice(shell, "core");
        new ReportingDevice(shell, "edge").fail(DeviceStatus.State.FAILED, "connection refused");
        new ReportingDevice(shell, "typo").fail(DeviceStatus.State.INVALID, "io.tocsin.device-typo.cfg: no host");
        shell.report("io.tocsin.device-typo.cfg", "no host");
        shell.report("io.tocsin.filtering.cfg", "unknown key");
        assertThat(shell.run("status"))
                .contains("Store          1 event over ", "Devices        1 subscribed, 1 failed, 1 invalid\n")
                .endsWith("""
                        Server         not running
                        Problems       io.tocsin.device-typo.cfg: no host
                                       io.tocsin.filtering.cfg: unknown key
                                       edge: connection refused
                        """);
    }

    @Test
    void worksWithEverythingStopped() {
        shell.parts.setViews(null);
        shell.parts.setLog(null);
        assertThat(shell.run("status --format json"))
                .contains("\"store\":null", "\"streams\":null", "\"problems\":[\"the store is not running");
    }

    @Test
    void tellsARestrictedUserNothingOfOtherSources() {
        shell.registry.rules().put("edge", List.of("edge-*"), Optional.empty());
        new ReportingDevice(shell, "edge-1");
        new ReportingDevice(shell, "core").fail(DeviceStatus.State.FAILED, "connection refused");
        shell.report("io.tocsin.stream-core.cfg", "unknown key");
        assertThat(shell.run("edge", "status"))
                .contains("Devices        1 subscribed\n", "Problems       none")
                .doesNotContain("core", "Store");
    }

    @Test
    void watchRedrawsInPlaceWithASparklineForEachBusyDevice() {
        new ReportingDevice(shell, "idle");
        new ReportingDevice(shell, "busy").events = new AtomicLong()::incrementAndGet;
        ByteArrayOutputStream twoFrames = new ByteArrayOutputStream() {
            @Override
            public void flush() throws IOException {
                if (toString(StandardCharsets.UTF_8).contains("██")) {
                    throw new IOException("the client has left");
                }
            }
        };
        shell.onTerminal(80).start("admin", "status --watch", twoFrames).join();
        String[] frames = twoFrames.toString(StandardCharsets.UTF_8).split("\r\033\\[", -1);
        assertThat(frames).hasSize(2);
        assertThat(frames[1])
                .startsWith(frames[0].chars().filter(c -> c == '\n').count() + "A")
                .containsPattern("busy .* ██")
                .doesNotContain("idle");
    }
}
