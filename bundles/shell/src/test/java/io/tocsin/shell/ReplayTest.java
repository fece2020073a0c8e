package io.tocsin.shell;

import static io.tocsin.shell.Shell.notification;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReplayTest extends ShellTestBase {
    private static final String OLD = alarm("1970-01-01T00:00:00Z", 1, "minor");
    private static final String RECENT = alarm("2026-03-01T12:55:00+01:00", 2, "major");

    private static String alarm(String time, int id, String severity) {
        return notification(
                time, "<alarm xmlns=\"urn:a\"><id>" + id + "</id><severity>" + severity + "</severity></alarm>");
    }

    @BeforeEach
    void publish() {
        shell.publish("edge-1", OLD);
        shell.publish("core", RECENT);
    }

    @Test
    void summarisesEachEventInOneLineWithItsSeverityFirst() {
        assertThat(shell.lines("replay"))
                .containsExactly(
                        "1970-01-01T00:00:00Z  edge-1  alarm  severity=minor id=1",
                        "2026-03-01T11:55:00Z  core    alarm  severity=major id=2");
    }

    @Test
    void quotesValuesWithSpacesAndNamesEmptyLeaves() {
        shell.publish("x", "<e><note>\n two\t words <![CDATA[<b>]]></note><cleared/></e>");
        assertThat(shell.lines("replay --since now"))
                .containsExactly("2026-03-01T12:00:00Z  x  e  note=\"two words <b>\" cleared");
    }

    @Test
    void fitsLinesToATerminalCountingWideCharactersTwice() {
        shell.publish("x", "<e><note>" + "東".repeat(40) + "</note></e>");
        assertThat(shell.onTerminal(40).lines("replay --since now"))
                .containsExactly("12:00:00Z  x  e  note=" + "東".repeat(7) + "...");
    }

    @Test
    void printsJsonInAsciiWithTheEventAsStored() {
        shell.publish("Köln", notification("2026-03-01T12:00:00.5Z", "<e xmlns='urn:e'>\\\t🔔\n</e>"));
        assertThat(shell.run("replay --format JSON --since now"))
                .isEqualTo("{\"position\":\"" + shell.log.head() + "\",\"source\":\"K\\u00f6ln\",\"type\":\"{urn:e}e\","
                        + "\"eventTime\":\"2026-03-01T12:00:00.500Z\",\"receivedTime\":\"2026-03-01T12:00:00Z\","
                        + "\"xml\":\"<notification xmlns=\\\"urn:ietf:params:xml:ns:netconf:notification:1.0\\\">"
                        + "<eventTime>2026-03-01T12:00:00.5Z</eventTime>"
                        + "<e xmlns='urn:e'>\\\\\\u0009\\ud83d\\udd14\\n</e></notification>\","
                        + "\"content\":{\"urn-e:e\":\"\\\\\\u0009\\ud83d\\udd14\\n\"},\"modelled\":false}\n");
    }

    @ParameterizedTest
    @CsvSource({"table,\\u009b2J", "json,\\u009b2J", "xml,&#x9b;2J"})
    void keepsAnEventFromSteeringTheTerminal(String format, String shown) {
        shell.publish("x", notification("2026-03-01T12:00:00Z", "<e><t>\u009b2J\u202egone\u007f\rover</t></e>"));
        assertThat(shell.onTerminal(200).run("replay --since now --format " + format))
                .contains(shown)
                .matches("[ -~\n]*");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            --since 10m                                  | 2
            --since 10m ago                              | 2
            --since '10M ago'                            | 2
            --since 7d                                   | 2
            --since 2026-03-01T11:55:00Z                 | 2
            --until 1h                                   | 1
            --limit 1                                    | 1
            --ns a=urn:a --xpath "//a:severity='major'"  | 2
            --subtree '<alarm><id>1</id></alarm>' NETCONF | 1
            """)
    void selectsByTimeFilterAndCount(String options, int id) {
        assertThat(shell.lines("replay " + options)).singleElement().asString().endsWith("id=" + id);
    }

    @Test
    void goesOnAfterAPosition() {
        String position = shell.log.head().text();
        shell.publish("x", OLD);
        assertThat(shell.lines("replay --format xml --after " + position)).containsExactly(OLD);
    }

    @Test
    void saysSoWhenNothingMatchesButNotToPrograms() {
        assertThat(shell.run("replay --since 1s")).isEqualTo("No events match.\n");
        assertThat(shell.run("replay --since 1s --format json")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            NETCONF --since 1m            | options come before arguments: move --since to the front
            netconf                       | there is no stream "netconf"; did you mean NETCONF?
            edge-1                        | did you mean device/edge-1?
            other                         | tocsin:streams lists them
            a b                           | expected one stream but got 2 words
            --since lately                | --since: "lately" is neither a time
            --since 10                    | --since: "10" is neither a time
            --since 1m --until 1h         | --until 1h is earlier than --since 1m
            --limit 0                     | --limit: "0" is not a whole number of 1 or more
            --format yaml                 | --format: "yaml" is not one of table, json, xml
            --xpath '/a['                 | /a[
            --xpath /a --subtree '<a/>'   | either --xpath or --subtree
            --xpath /a --ns urn:a         | --ns: "urn:a" is not PREFIX=NAMESPACE
            --ns a=urn:a                  | only with --xpath
            --after nowhere               | nowhere
            --output missing/out.xml      | out.xml: no such file or directory
            """)
    void namesTheCauseOfAMistakeInOneLine(String options, String cause) {
        shell.registry.catalog().addDevice("edge-1");
        assertThat(shell.lines("replay " + options))
                .singleElement()
                .asString()
                .startsWith("Error: ")
                .contains(cause);
        assertThat(shell.registry.unrestricted().subscriptions()).isEmpty();
    }

    @Test
    void appliesTheCallersAccessRule() {
        shell.registry.rules().put("edge", List.of("edge-*"), Optional.empty());
        assertThat(shell.run("edge", "replay --format xml")).isEqualTo(OLD + "\n");
        assertThat(shell.run("stranger", "replay"))
                .startsWith("Error: no role of user \"stranger\" has an access rule");
    }

    @Test
    void writesAFileInTheFormatThatItsNameImplies() throws IOException {
        assertThat(shell.run("replay --output all.xml")).startsWith("Wrote 2 events (");
        assertThat(Files.readAllLines(shell.home.resolve("all.xml"))).containsExactly(OLD, RECENT);
        shell.run("replay --output all.json");
        assertThat(shell.home.resolve("all.json")).hasContent(shell.run("replay --format json"));
    }

    @Test
    void overwritesAFileOnlyWhenForcedAndTheRequestIsGood() throws IOException {
        var file = Files.writeString(shell.home.resolve("all.xml"), "precious");
        assertThat(shell.run("replay --output all.xml")).contains("add --force");
        assertThat(shell.run("replay --force --output all.xml nowhere")).contains("no stream");
        assertThat(file).hasContent("precious");
        shell.run("replay --force --limit 1 --output all.xml");
        assertThat(file).hasContent(OLD);
    }

    @Test
    void letsOnlyAnAdminWriteFiles() {
        shell.registry.rules().put("viewer", List.of("*"), Optional.empty());
        assertThat(shell.run("viewer", "replay --output all.xml")).contains("only a user with role admin");
        assertThat(shell.home.resolve("all.xml")).doesNotExist();
    }
}
