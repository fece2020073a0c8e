package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Console;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Types the commands into a real Karaf, with and without a terminal. */
class ShellIT {
    private static final String NAME = "shell-edge";
    private static final String STREAM = "device/" + NAME;

    private static Karaf karaf;
    private static Simulator simulator;
    private static SimulatedDevice device;

    @BeforeAll
    static void addDevice() throws IOException {
        karaf = SharedKaraf.get();
        simulator = new Simulator();
        device = simulator.device().start();
        karaf.addDevice(NAME, device.configuration());
    }

    @AfterAll
    static void removeDevice() {
        karaf.unconfigure("io.tocsin.device-" + NAME);
        simulator.close();
    }

    @Test
    void aDeviceIsAddedWithAPasswordThatNeverShowsAndIsTestedAndRemoved() throws IOException {
        SimulatedDevice added = simulator.device().start();
        try (Console console = karaf.console(Karaf.ADMIN)) {
            console.type("tocsin:device-add --username " + added.username() + " shell-added " + address(added));
            console.await("Password for");
            console.type(added.password()).await("Wrote ");
            assertThat(console.raw()).doesNotContain(added.password());
        }
        karaf.awaitDevice("shell-added", "subscribed");
        // Tocsin reads the file itself, so Karaf may hear of it later.
        assertThat(Wait.that("Karaf lists the file")
                        .until(
                                () -> karaf.shell("config:list '(service.pid=*shell-added)'"),
                                listed -> listed.contains("password.file")))
                .doesNotContain("password = ");
        assertThat(karaf.shell("tocsin:device-test shell-added"))
                .containsSubsequence("connect", "host key", "login", "hello", "streams", "shell-added passed.");

        assertThat(karaf.shell("tocsin:device-remove shell-added")).startsWith("Removed shell-added.");
        Wait.that("the device is let go").until(() -> added.connections() == 0);
    }

    @Test
    void aWrongPasswordFailsTheTestAtTheLogin() {
        karaf.shell("tocsin:device-add --username u --password wrong-7k2 shell-refused " + address(device));
        try {
            karaf.awaitDevice("shell-refused", "failed");
            assertThat(karaf.shell("tocsin:device-test shell-refused"))
                    .contains("FAILED  login", "what to do", "fails at step \"login\"")
                    .doesNotContain("wrong-7k2");
            assertThat(karaf.log()).doesNotContain("wrong-7k2");
        } finally {
            karaf.shell("tocsin:device-remove shell-refused");
        }
    }

    @Test
    void aDeviceWithAWrongSettingIsNotAdded() {
        assertThat(karaf.shell(
                        "tocsin:device-add --username u --password p --set keepalife=1s shell-typo " + address(device)))
                .contains("unknown key \"keepalife\"", "the device was not added");
        assertThat(karaf.home().resolve("etc")).isDirectoryNotContaining("glob:**shell-typo*");
    }

    @Test
    void aListingHasHelpAndCompletesItsNameAndOptions() {
        assertThat(karaf.shell("tocsin:devices --help")).contains("Lists the devices", "--format");
        try (Console console = karaf.console(Karaf.ADMIN)) {
            console.press("tocsin:strea\t--fo\tj\t").type("").await("\"name\":\"NETCONF\"");
        }
    }

    @Test
    void tailCompletesItsStreamShowsSafeTextAndEndsOnCtrlC() {
        try (Console console = karaf.console(Karaf.ADMIN)) {
            console.press("tocsin:tail device/shell-ed\t").await("ge");
            console.type("").await("Following " + STREAM);
            device.emit("<note xmlns='urn:x'><text>Köln \u009b2J " + "long ".repeat(50) + "</text></note>");
            assertThat(console.await("...")).contains("  Köln \\u009b2J long");
            console.interrupt().awaitPrompt();
            Wait.that("the subscription ends")
                    .untilAsserted(() ->
                            assertThat(karaf.shell("tocsin:subscriptions")).doesNotContain(STREAM));
            assertThat(console.raw()).doesNotContain("\u009b", "Error");
        }
    }

    @Test
    void theConsoleOutlivesCtrlCInTheMiddleOfLongOutput() {
        device.flood(20_000).join();
        try (Console console = karaf.console(Karaf.ADMIN)) {
            console.type("tocsin:tail --since 7d --format xml " + STREAM).await("</notification>");
            console.interrupt().awaitPrompt();
            Wait.that("the command ends").until(() -> !karaf.threads().contains("tocsin-console"));
            console.type("tocsin:streams").await("DESCRIPTION");
        }
    }

    @Test
    void statusWatchesABusyDevice() {
        try (Console console = karaf.console(Karaf.ADMIN)) {
            console.type("tocsin:status --watch").await("q ends");
            device.emitAlarms(20);
            assertThat(console.await("█")).contains("EVENTS/S");
            console.press("q").awaitPrompt();
            console.type("tocsin:status --watch").await("q ends");
            console.interrupt().awaitPrompt();
            console.type("tocsin:streams").await("DESCRIPTION");
        }
    }

    @Test
    void aPublishedEventIsReplayedThroughAPipe() {
        karaf.shell("tocsin:publish --source shell-lab '<probe xmlns=\"urn:shell\"><n>007</n></probe>'");
        assertThat(karaf.shell("tocsin:replay --since 1d --ns s=urn:shell --xpath /s:probe | grep --color=never lab"))
                .containsPattern("shell-lab +probe +n=007");
    }

    @Test
    @Tag("interop")
    void openSshHandsAllOutputToAReaderThatStartsLate(@TempDir Path folder) throws IOException, InterruptedException {
        Files.writeString(folder.resolve("event.xml"), "<e>" + "x".repeat(300_000) + "</e>");
        karaf.shell("tocsin:publish --source shell-long --file " + folder.resolve("event.xml"));
        Path password = Files.writeString(folder.resolve("password"), "#!/bin/sh\necho " + Karaf.PASSWORD);
        Files.setPosixFilePermissions(password, PosixFilePermissions.fromString("rwx------"));
        // Karaf alone loses a race about every other time, so eight tries all but ensure that it would show.
        ProcessBuilder script =
                new ProcessBuilder("sh", "-c", """
                for try in 1 2 3 4 5 6 7 8; do
                  ssh -n -F /dev/null -o StrictHostKeyChecking=no -o UserKnownHostsFile=/dev/null -o LogLevel=QUIET \\
                    -o PubkeyAuthentication=no -p %d %s@%s 'tocsin:replay --source shell-long --format xml' |
                    (head -c 1 >/dev/null; sleep 0.3; grep -c '</notification>')
                done""".formatted(karaf.shellPort(), Karaf.ADMIN, Karaf.HOST));
        script.environment().putAll(Map.of("SSH_ASKPASS", password.toString(), "SSH_ASKPASS_REQUIRE", "force"));
        assertThat(Programs.succeed(script)).isEqualTo("1\n".repeat(8));
    }

    @Test
    void aSessionIsListedAndKilled() {
        try (NetconfClient client = karaf.netconf("reader")) {
            String id = client.hello().replaceAll("(?s).*session-id>(\\d+)<.*", "$1");
            karaf.awaitOutput("tocsin:sessions --format json", "{\"id\":" + id + ",\"user\":\"reader\"");
            assertThat(karaf.shell("tocsin:kill session " + id)).startsWith("Ended session " + id);
            Wait.that("the session ends").until(() -> !client.isOpen());
        }
    }

    @Test
    void aWrongFileShowsInItsListingAndInTheStatus() {
        karaf.configure("io.tocsin.filter-shell-typo", Map.of("xpth", "/a"));
        try {
            karaf.awaitOutput("tocsin:filters", "io.tocsin.filter-shell-typo.cfg: unknown key \"xpth\"");
            assertThat(karaf.shell("tocsin:status")).contains("io.tocsin.filter-shell-typo.cfg");
        } finally {
            karaf.unconfigure("io.tocsin.filter-shell-typo");
        }
    }

    @Test
    void rolesDecideWhatAUserMayRunAndSee() {
        assertThat(karaf.shell("reader", "tocsin:devices")).contains(NAME);
        assertThat(karaf.shell("reader", "tocsin:count --source shell-none*")).isEqualTo("0\n");
        assertThat(karaf.shell("nobody", "tocsin:devices"))
                .contains("has an access rule")
                .doesNotContain(NAME);
        for (String command : List.of("publish '<e/>'", "device-remove " + NAME, "kill session 1")) {
            assertThat(karaf.shell("reader", "tocsin:" + command)).contains("Command not found");
        }
    }

    private static String address(SimulatedDevice of) {
        return of.host() + ":" + of.port();
    }
}
