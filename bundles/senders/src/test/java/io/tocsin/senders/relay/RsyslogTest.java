package io.tocsin.senders.relay;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.config.Settings;
import io.tocsin.senders.OutputTestBase;
import io.tocsin.senders.PeerProcess;
import io.tocsin.senders.TestCertificate;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The relay against Debian's rsyslog, which is killed and started again. */
@Tag("interop")
class RsyslogTest extends OutputTestBase {
    @ParameterizedTest
    @ValueSource(strings = {"tcp", "tls", "udp"})
    void rsyslogGetsEveryEventThroughItsRestart(String transport) throws Exception {
        int port = freePort();
        TestCertificate certificate = TestCertificate.create(folder, "127.0.0.1");
        String module = switch (transport) {
            case "tcp" -> "module(load=\"imtcp\")";
            case "udp" -> "module(load=\"imudp\")";
            default -> """
                    global(defaultNetstreamDriverCAFile="%1$s" defaultNetstreamDriverCertFile="%1$s"
                           defaultNetstreamDriverKeyFile="%2$s")
                    module(load="imtcp" streamDriver.name="gtls" streamDriver.mode="1" streamDriver.authMode="anon")
                    """.formatted(certificate.certificate(), certificate.key());
        };
        Files.writeString(
                folder.resolve("rsyslog.conf"),
                module
                        + """

                input(type="%s" address="127.0.0.1" port="%d")
                template(name="fields" type="string" string="%%hostname%% %%syslogseverity-text%% %%msgid%% %%msg%%\\n")
                local0.* action(type="omfile" file="%s" template="fields")
                """.formatted(
                                        transport.equals("udp") ? "imudp" : "imtcp",
                                        port,
                                        Files.createFile(folder.resolve("out"))));
        Map<String, String> keys =
                Map.of("host", "127.0.0.1", "port", "" + port, "transport", transport, "retry.max", "100ms");
        Settings settings =
                settings(Relays.KIND, keys, "tls.ca", transport.equals("tls") ? certificate.certificate() : "");
        PeerProcess first = startRsyslog();
        run(Relays.read(settings, clock));
        publish("<fault><severity>minor</severity><note>a\nb</note></fault>");
        publish(0, 10);
        awaitNumbers(10);
        assertThat(lines().get(0)).isEqualTo("edge err fault severity=minor note=\"a b\"");

        first.close();
        publish(10, 20);
        awaitProblem("the relay waits");
        startRsyslog();
        awaitNumbers(20);

        if (!transport.equals("udp")) {
            int before = lines().size();
            stopOutputs();
            publish(20, 21);
            run(Relays.read(settings, clock));
            awaitNumbers(21);
            assertThat(lines()).as("a clean stop repeats nothing").hasSize(before + 1);
        }
    }

    private void awaitNumbers(int count) {
        eventually()
                .untilAsserted(() -> assertThat(numbers(lines()).stream().distinct())
                        .containsExactlyInAnyOrderElementsOf(range(0, count)));
    }

    private List<String> lines() throws IOException {
        return Files.readAllLines(folder.resolve("out"));
    }

    private PeerProcess startRsyslog() throws IOException {
        return closeLater(new PeerProcess(
                folder.resolve("rsyslog.log"),
                "/usr/sbin/rsyslogd",
                "-n",
                "-iNONE",
                "-f",
                folder.resolve("rsyslog.conf").toString()));
    }
}
