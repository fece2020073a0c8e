package io.tocsin.shell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tocsin.internal.status.DeviceStatus;
import io.tocsin.internal.status.DeviceTestStep;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DevicesTest extends ShellTestBase {
    @Test
    void listsDevicesByNameWithWholeErrorsBelow() {
        new ReportingDevice(shell, "edge-1").fail(DeviceStatus.State.FAILED, "the banner said \033[2J\nand more");
        new ReportingDevice(shell, "core").feeds =
                List.of(new DeviceStatus.Feed("push-cpu", "rfc8639", false, Optional.of("try a period of 5s")));
        assertThat(shell.lines("devices"))
                .containsExactly(
                        "NAME    ADDRESS        STATE       FOR  EVENTS  LAST  GAPS",
                        "core    192.0.2.1:830  subscribed   5m   1,234    3s     5",
                        "edge-1  192.0.2.1:830  failed       5m   1,234    3s     5",
                        "",
                        "core, push-cpu: try a period of 5s",
                        "edge-1: the banner said \\u001b[2J\\nand more");
    }

    @Test
    void showsOwnersInACluster() {
        new ReportingDevice(shell, "core").owner = "node-b";
        assertThat(shell.run("devices")).contains("OWNER", "node-b");
        assertThat(shell.run("devices --format json"))
                .isEqualTo("{\"name\":\"core\",\"address\":\"192.0.2.1:830\",\"state\":\"subscribed\","
                        + "\"since\":\"2026-03-01T11:55:00Z\",\"error\":null,\"owner\":\"node-b\","
                        + "\"labels\":{\"site\":\"Oslo\"},\"origin\":\"inventory lab, lab.csv line 2\",\"feeds\":[],"
                        + "\"lastEvent\":\"2026-03-01T11:59:56.500Z\",\"events\":1234,\"bytes\":2,\"reconnects\":3,"
                        + "\"repeats\":4,\"gaps\":5,\"rejected\":6,\"repaired\":7}\n");
    }

    @Test
    void hidesDevicesThatTheCallersRuleDoesNotName() {
        new ReportingDevice(shell, "edge-1");
        new ReportingDevice(shell, "core");
        shell.registry.rules().put("edge", List.of("edge-*"), Optional.empty());
        assertThat(shell.run("edge", "devices")).contains("edge-1").doesNotContain("core");
        shell.parts.setViews(null);
        assertThat(shell.run("edge", "devices")).startsWith("Error: the registry is not running");
        assertThat(shell.run("devices")).contains("edge-1", "core");
    }

    @Test
    void listsAnInvalidDeviceOnce() {
        new ReportingDevice(shell, "core").fail(DeviceStatus.State.INVALID, "io.tocsin.device-core.cfg: no host");
        shell.report("io.tocsin.device-core.cfg", "no host");
        assertThat(shell.lines("devices --format json")).hasSize(1);
        assertThat(shell.run("devices")).containsOnlyOnce("no host");
    }

    @Test
    void saysWhenADeviceHasAFileButIsNotRunning() throws IOException {
        Files.writeString(etc("core.cfg"), "");
        assertThat(shell.run("devices")).contains("Configured but not running: core");
        assertThat(shell.run("device-test core")).contains("is not running");
    }

    @Test
    void addKeepsThePasswordInAPrivateFileThatRemoveTakesAway() throws IOException {
        String shown = add("--username 'dom\\jörg' --password 's3cret' --set keepalive=10s core '[::1]:22'");
        assertThat(shown).contains("core is subscribed").doesNotContain("s3cret");
        Properties written = new Properties();
        try (var in = Files.newInputStream(etc("core.cfg"))) {
            written.load(in);
        }
        assertThat(written)
                .hasSize(5)
                .containsEntry("host", "::1")
                .containsEntry("port", "22")
                .containsEntry("username", "dom\\jörg")
                .containsEntry("keepalive", "10s")
                .containsEntry("password.file", "${karaf.etc}/io.tocsin.device-core.password");
        assertThat(etc("core.password")).hasContent("s3cret");
        assertThat(Files.getPosixFilePermissions(etc("core.password")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));

        assertThat(shell.run("device-add --username u --password other core 127.0.0.1"))
                .contains("device core exists");
        assertThat(etc("core.password")).hasContent("s3cret");

        shell.parts.devices().clear();
        assertThat(shell.run("device-remove core")).startsWith("Removed core.");
        assertThat(shell.node.etc()).isEmptyDirectory();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            a 127.0.0.1                                  | there is no terminal to ask on
            a 127.0.0.1 --password=s3cret                | move --password to the front
            --password s3cret 127.0.0.1                  | give a name and then a host
            --password s3cret ../a 127.0.0.1             | cannot be a device's name
            --password s3cret 'a*' 127.0.0.1             | in a list of sources, * is a wildcard
            --password s3cret a u:s3cret@127.0.0.1       | the user goes in --username
            --password s3cret a 127.0.0.1:ssh            | port: "ssh" is not a whole number from 1 to 65535
            --password s3cret --port 1 a 127.0.0.1:2     | either with --port or in
            --password s3cret --key-file k a 127.0.0.1   | only one of
            --password s3cret --callhome a               | is known by --host-key
            --key-file k a 127.0.0.1                     | is not a file that Karaf can read
            --set password=s3cret a 127.0.0.1            | use --password rather than --set
            --set s3cret a 127.0.0.1                     | --set takes KEY=VALUE
            """)
    void addNamesAMistakeAndWritesNothing(String rest, String cause) {
        assertThat(shell.run("device-add --username u " + rest)).contains(cause).doesNotContain("s3cret");
        assertThat(shell.node.etc()).isEmptyDirectory();
    }

    @Test
    void removeTakesNothingAwayIfOneNameIsWrong() throws IOException {
        Files.writeString(etc("core.cfg"), "");
        assertThat(shell.run("device-remove core edge")).contains("there is no device \"edge\"");
        assertThat(etc("core.cfg")).exists();
    }

    @Test
    void aDeviceOfAnInventoryIsNeitherRemovedNorAddedAgain() {
        new ReportingDevice(shell, "core");

        assertThat(shell.run("device-remove core")).contains("lab.csv line 2", "device-disable");
        assertThat(shell.run("device-add --username u --password p core 127.0.0.1"))
                .contains("lab.csv line 2");
        assertThat(shell.node.etc()).isEmptyDirectory();
    }

    @Test
    void anAdminDisablesAndEnablesDevicesByNameOrGlob() {
        ReportingDevice core = new ReportingDevice(shell, "core");
        ReportingDevice edge = new ReportingDevice(shell, "edge-1");
        shell.registry.rules().put("edge", List.of("*"), Optional.empty());

        assertThat(shell.run("edge", "device-disable core")).contains("role admin");
        assertThat(shell.run("device-disable core nowhere")).contains("there is no device \"nowhere\"");
        assertThat(core.state).isEqualTo(DeviceStatus.State.SUBSCRIBED);

        assertThat(shell.lines("device-disable 'edge-*' core")).hasSize(2);
        assertThat(shell.run("device-enable core")).startsWith("Enabled core.");
        assertThat(core.state).isEqualTo(DeviceStatus.State.SUBSCRIBED);
        assertThat(edge.state).isEqualTo(DeviceStatus.State.DISABLED);
    }

    @Test
    void testSaysWhichStepFailedAndWhatToDo() {
        new ReportingDevice(shell, "core").steps = List.of(
                new DeviceTestStep("connect", true, "SSH-2.0-\033]0;x", ""),
                new DeviceTestStep("login", false, "authentication failed", "check username and password in the file"));
        assertThat(shell.onTerminal(50).lines("device-test core"))
                .containsExactly(
                        "ok      connect        SSH-2.0-\\u001b]0;x",
                        "FAILED  login          authentication failed",
                        "        what to do     check username and",
                        "                         password in the file",
                        "Error: core fails at step \"login\"");
    }

    /** Stands in for the collector, by starting the device once its file is there. */
    private String add(String rest) {
        ByteArrayOutputStream shown = new ByteArrayOutputStream();
        var command = shell.start("admin", "device-add " + rest, shown);
        await().atMost(Duration.ofSeconds(60)).until(() -> command.isDone() || Files.exists(etc("core.cfg")));
        new ReportingDevice(shell, "core");
        command.join();
        return shown.toString(StandardCharsets.UTF_8);
    }

    private Path etc(String end) {
        return shell.node.etc().resolve("io.tocsin.device-" + end);
    }
}
