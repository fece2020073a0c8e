package io.tocsin.shell;

import static io.tocsin.shell.Shell.notification;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Filter;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SearchTest extends ShellTestBase {
    @BeforeEach
    void publish() {
        shell.publish(
                "edge-1",
                notification(
                        "2026-02-28T23:59:30Z", "<fan><id>007</id><severity>minor</severity><type>1.10</type></fan>"));
        shell.publish(
                "edge-2",
                notification(
                        "2026-03-01T11:10:00Z",
                        "<fan><id>2</id><severity>major</severity><note>Fan Tray 2</note></fan>"));
        shell.publish(
                "edge-2",
                notification(
                        "2026-03-01T11:10:40Z",
                        "<link><id>3</id><severity>major</severity><p><severity>major</severity></p></link>"));
        shell.publish("=core", notification("2026-03-01T11:50:00Z", "<link><id>4</id></link>"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            --last 2                                   | 3 4
            --last 2 --type fan                        | 007 2
            --match 'fan tray'                         | 2
            --match major --match tray                 | 2
            --match 007                                | 007
            --match 1.10                               | 007
            --where severity=major --where id=3        | 3
            --source edge-*                            | 007 2 3
            --source edge-1 --source '=core'             | 007 4
            --since 11:00 --until 11:30 --last 1       | 3
            --since 2026-02-28 --until 2026-02-28      | 007
            """)
    void choosesEventsWithoutXpath(String options, String ids) {
        assertThat(shell.lines("replay " + options).stream().map(line -> line.replaceAll(".*id=(\\d+).*", "$1")))
                .containsExactly(ids.split(" ", -1));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            --type link              | total,2
            --match none             | total,0
            --by source              | edge-2,2 '=core,1 edge-1,1
            --by source --limit 1    | edge-2,2
            --by type --last 3       | link,2 fan,1
            --by leaf:type           | 1.10,1 ,3
            --by severity            | major,2 minor,1 ,1
            --by minute --since 1h   | 2026-03-01T11:10:00Z,2 2026-03-01T11:50:00Z,1
            --by hour                | 2026-02-28T23:00:00Z,1 2026-03-01T11:00:00Z,3
            --by day                 | 2026-02-28T00:00:00Z,1 2026-03-01T00:00:00Z,3
            """)
    void countsByKey(String options, String rows) {
        assertThat(shell.run("count --format csv " + options))
                .isEqualTo("key,count\r\n" + rows.replace(" ", "\r\n") + "\r\n");
    }

    @Test
    void printsCountsAsANumberATableOrJson() {
        assertThat(shell.run("count")).isEqualTo("4\n");
        assertThat(shell.lines("count --by severity"))
                .containsExactly("SEVERITY  COUNT", "major         2", "minor         1", "(none)        1");
        assertThat(shell.lines("count --by note --format json"))
                .containsExactly("{\"key\":\"Fan Tray 2\",\"count\":1}", "{\"key\":null,\"count\":3}");
        assertThat(shell.onTerminal(26).lines("count --by day --limit 1")).allMatch(line -> line.length() < 26);
        assertThat(shell.onTerminal(24).lines("count --by source"))
                .contains("edge-2      2  ████████", "edge-1      1  ████", "4 events in all.");
    }

    @Test
    void countsOnlyWhatTheUserMaySee() {
        shell.registry.rules().put("edge", List.of("edge-*"), Optional.of(Filter.subtree("<fan/>")));
        assertThat(shell.run("edge", "count --by source --format csv"))
                .isEqualTo("key,count\r\nedge-1,1\r\nedge-2,1\r\n");
        assertThat(shell.run("edge", "count --source '=core'")).isEqualTo("0\n");
        assertThat(shell.run("stranger", "count")).startsWith("Error: no role");
    }

    @Test
    void refusesToCountByMoreValuesThanItCanKeep() {
        shell.publish(
                "x",
                "<e>"
                        + IntStream.rangeClosed(0, 100_000)
                                .mapToObj(n -> "<v>" + n + "</v>")
                                .collect(Collectors.joining())
                        + "</e>");
        assertThat(shell.run("count --by v")).startsWith("Error: the values of v are too many");
        assertThat(shell.registry.unrestricted().subscriptions()).isEmpty();
    }

    @Test
    void aRemovedDevicesEventsAreFoundByTheirSource() {
        shell.registry.catalog().addDevice("edge-1").close();
        assertThat(shell.run("replay device/edge-1")).contains("--source edge-1 finds its events");
        assertThat(shell.lines("replay --source edge-1"))
                .singleElement()
                .asString()
                .contains("id=007");
    }

    @Test
    void writesCsvToAFileWithAMarkForSpreadsheets() throws IOException {
        String printed = shell.run("replay --format csv --last 1");
        assertThat(printed).startsWith("eventTime,source,").contains("\r\n2026-03-01T11:50:00Z,'=core,link,,,id=4,");
        shell.run("replay --last 1 --output last.csv");
        assertThat(Files.readString(shell.home.resolve("last.csv"))).isEqualTo("\uFEFF" + printed);
    }

    @Test
    void colorsTheSeverityOnATerminalOnly() {
        assertThat(shell.run("replay")).doesNotContain("\033");
        assertThat(shell.onTerminal(200).run("replay"))
                .contains("severity=\033[33mminor\033[0m id=007", "severity=\033[31mmajor\033[0m id=2");
        assertThat(shell.run("count; NO_COLOR = yes; tocsin:replay")).contains("severity=major id=2");
    }

    @Test
    void atEightyColumnsTheTextSurvivesBeforeTheOtherFields() {
        shell.publish(
                "edge-1",
                "<alarm-notification><resource>/interfaces/interface[name='ge-0/0/1']</resource>"
                        + "<perceived-severity>critical</perceived-severity><alarm-text>Loss of signal on the uplink to core-1</alarm-text></alarm-notification>");
        assertThat(shell.onTerminal(80).lines("replay --last 1"))
                .containsExactly(
                        "12:00:00Z  edge-1  \033[1;31mcritical\033[0m  Loss of signal on the uplink to core-1  alarm-n...");
        assertThat(shell.onTerminal(110).run("replay --last 1")).contains("alarm-notification  ", "core-1  resource=/");
    }
}
