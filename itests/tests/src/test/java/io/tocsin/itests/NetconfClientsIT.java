package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Karaf;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Debian's NETCONF clients subscribe, while the server holds a device's sound and broken modules. */
@Tag("interop")
class NetconfClientsIT {
    private static Karaf karaf;

    @TempDir
    Path folder;

    @BeforeAll
    static void start() throws IOException {
        karaf = SharedKaraf.get();
        try (Simulator simulator = new Simulator()) {
            SimulatedDevice vendor = simulator
                    .device()
                    .servesModules(
                            "module cut { namespace urn:cut; prefix p; notification x {",
                            "module split { namespace urn:split; prefix p; include part; }",
                            "submodule part { belongs-to split { prefix p; } identity i;"
                                    + " notification y { leaf l { type identityref { base i; } } } }")
                    .start();
            karaf.addDevice("vendor", vendor.configuration());
            karaf.awaitOutput("tocsin:schemas vendor", "cut: ");
            karaf.unconfigure("io.tocsin.device-vendor");
        }
        karaf.netconf(Karaf.ADMIN).close();
    }

    @Test
    void ncclientReplaysWithEitherKindOfFilterAndEdits() throws Exception {
        karaf.shell("tocsin:publish --source lab '<probe xmlns=\"urn:example:ncclient\"><n>1</n></probe>'");
        karaf.shell("tocsin:publish --source lab '<probe xmlns=\"urn:example:ncclient\"><n>2</n></probe>'");
        String script = """
                import sys
                from ncclient import manager
                with manager.connect(host="127.0.0.1", port=int(sys.argv[1]), username="admin", password=sys.argv[2],
                                     hostkey_verify=False, allow_agent=False, look_for_keys=False, timeout=100) as tocsin:
                    for chosen in (("subtree", "<probe xmlns='urn:example:ncclient'><n>2</n></probe>"),
                                   ("xpath", ({"p": "urn:example:ncclient"}, "/p:probe[p:n=1]"))):
                        tocsin.create_subscription(filter=chosen, start_time="2000-01-01T00:00:00Z", stop_time=sys.argv[3])
                        for _ in range(3):
                            content = tocsin.take_notification(timeout=100).notification_ele[1]
                            print("".join(content.itertext()) or content.tag.split("}")[1])
                    with tocsin.locked("running"):
                        print(tocsin.edit_config("<config xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'/>", target="running").ok)
                    print(tocsin.get_schema("tocsin-events").data.split()[1])
                """;
        ProcessBuilder python = new ProcessBuilder(
                "/usr/bin/python3",
                "-Wignore",
                "-c",
                script,
                Integer.toString(karaf.netconfPort()),
                Karaf.PASSWORD,
                Instant.now().toString());

        assertThat(Programs.succeed(python).lines())
                .containsExactly(
                        "2",
                        "replayComplete",
                        "notificationComplete",
                        "1",
                        "replayComplete",
                        "notificationComplete",
                        "True",
                        "tocsin-events");
    }

    @Test
    void yangcliLoadsTheModulesAndShowsAReplayedEvent() throws Exception {
        karaf.shell(
                "tocsin:publish --source lab '<message-rejected xmlns=\"urn:tocsin:events\"><reason>for-yangcli</reason><excerpt>x</excerpt></message-rejected>'");
        Path filter = Files.writeString(folder.resolve("filter.xml"), "<message-rejected xmlns='urn:tocsin:events'/>");
        Path printed = folder.resolve("printed");
        // It shows notifications only on a terminal, which script(1) gives it.
        String command = "yangcli --server=%s --ncport=%d --user=reader --password=%s --timeout=100"
                .formatted(Karaf.HOST, karaf.netconfPort(), Karaf.PASSWORD);
        ProcessBuilder builder = new ProcessBuilder("script", "-qefc", command, "/dev/null")
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(printed.toFile());
        builder.environment().putAll(Map.of("HOME", folder.toString(), "TERM", "xterm"));
        Process yangcli = builder.start();
        try (Writer keys = yangcli.outputWriter()) {
            awaitPrinted(printed, "reader@" + Karaf.HOST + ">");
            keys.append("create-subscription startTime=2000-01-01T00:00:00Z filter=@" + filter + "\n")
                    .flush();
            awaitPrinted(printed, "replayComplete");
            assertThat(Files.readString(printed)).contains("RPC OK", "message-rejected {", "reason for-yangcli");
        } finally {
            yangcli.descendants().forEach(ProcessHandle::destroyForcibly);
            yangcli.destroyForcibly();
        }
    }

    private static void awaitPrinted(Path file, String text) {
        Wait.that("yangcli prints " + text)
                .untilAsserted(() -> assertThat(file).content().contains(text));
    }
}
