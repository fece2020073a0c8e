package io.tocsin.inventory.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigKind;
import io.tocsin.inventory.InventoryFixture;
import io.tocsin.inventory.source.InventoryContents;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvSourceTest {
    private static final ConfigKind KIND = InventoryFixture.KIND;
    private static final String LIST =
            "Name,IP Address,Site,Enable Secret\nr1,192.0.2.1/24,Zürich,s3cret\nr2,[2001:db8::2]:22,Tromsø,\n";
    private static final List<String> ROWS =
            List.of("r1 {host=192.0.2.1, label.site=Zürich}", "r2 {host=[2001:db8::2]:22, label.site=Tromsø}");

    @TempDir
    Path folder;

    private CsvSource source(String... keys) throws ConfigException {
        Map<String, String> all = new HashMap<>(Map.of("file", file().toString(), "columns.labels", "site"));
        for (int i = 0; i < keys.length; i += 2) {
            all.put(keys[i], keys[i + 1]);
        }
        return CsvSource.of(KIND.read("lab", all));
    }

    private Path file() {
        return folder.resolve("lab.csv");
    }

    private InventoryContents read(byte[] content, String... keys) throws Exception {
        Files.write(file(), content);
        return source(keys).read().orElseThrow();
    }

    private List<String> rows(String content, String... keys) throws Exception {
        return describe(read(content.getBytes(StandardCharsets.UTF_8), keys));
    }

    private static List<String> describe(InventoryContents contents) {
        return contents.rows().stream()
                .map(row -> row.name() + " "
                        + (row.problem().isEmpty() ? new TreeMap<>(row.values()) : row.place() + ": " + row.problem()))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"UTF-8", "windows-1252", "UTF-16", "x-UTF-16LE-BOM", "UTF-16LE", "UTF-16BE", "x-UTF-32LE-BOM"})
    void theEncodingIsFoundOut(String charset) throws Exception {
        assertThat(describe(read(LIST.getBytes(charset)))).isEqualTo(ROWS);
    }

    static Stream<String> savedForms() {
        return Stream.of(
                "\uFEFF" + LIST,
                "```csv\n" + LIST + "```\n",
                LIST.replace(",", ";").replace("\n", "\r\n"),
                LIST.replace(",", "\t").replace("\n", "\r"),
                "sep=;\n" + LIST.replace(",", ";"),
                "Device,,,\n\"Routers; by site, 2026\"\n,,,\n\n" + LIST + ",,,\n\n\u001a",
                LIST.replace(",", " , ").replace("r1", "\u00a0r1"),
                LIST.replaceAll("([^,\n]+)", " \"$1\" "),
                LIST.replace("Name", "HOSTNAME").replace("IP Address", "primary_ip"),
                LIST.replace("Name", "# device"),
                LIST.replace("r2,", "#r9,192.0.2.9\nName,IP Address,Site,Enable Secret\nr2,")
                        .replace("ø,\n", "ø"),
                LIST.replace("s3cret", "\"two\nlines, \"\"quoted\"\"\"").replace("r1", "=\"r1\""),
                LIST.replace("s3cret", "19\" rack"),
                LIST.replaceAll("(?m)^", ","));
    }

    @ParameterizedTest
    @MethodSource("savedForms")
    void theWayOfSavingMakesNoDifference(String content) throws Exception {
        assertThat(rows(content)).isEqualTo(ROWS);
    }

    @Test
    void aStrayByteGarblesNoOtherLetter() throws Exception {
        byte[] saved = LIST.replace("s3cret", "caf?").getBytes(StandardCharsets.UTF_8);
        saved[new String(saved, StandardCharsets.ISO_8859_1).indexOf('?')] = (byte) 0xE9;

        assertThat(describe(read(saved))).isEqualTo(ROWS);
    }

    @Test
    void aFileThatWasAwayIsReadAgainAlthoughItIsUnchanged() throws Exception {
        Files.writeString(file(), LIST);
        CsvSource source = source();
        source.read();
        Path away = Files.move(file(), folder.resolve("away"));
        assertThatThrownBy(() -> {
                    for (int poll = 0; poll < 10; poll++) {
                        source.read();
                    }
                })
                .hasMessageContaining("does not exist");

        Files.move(away, file());
        assertThat(source.read()).isEmpty();
        assertThat(source.read()).isPresent();
    }

    @Test
    void anotherCodePageIsRefusedUntilItIsNamed() throws Exception {
        byte[] saved = LIST.replace("Zürich", "Москва").replace("ø", "o").getBytes("windows-1251");

        assertThatThrownBy(() -> read(saved)).hasMessageContainingAll("lab.csv", "line 2", "encoding");
        assertThat(describe(read(saved, "encoding", "windows-1251")).get(0)).contains("Москва");
    }

    @Test
    void headingsAreKeysOfADeviceWithValuesAsSpreadsheetsWriteThem() throws Exception {
        assertThat(rows(
                        "name;host;Port;Password File;Enabled;Device Role;Label.Rack;Command\nr1;h;22,0;/s;FALSCH;core;4;x",
                        "columns.labels",
                        "Device Role",
                        "columns.ignore",
                        "command"))
                .containsExactly(
                        "r1 {enabled=false, host=h, label.device-role=core, label.rack=4, password.file=/s, port=22}");
    }

    @Test
    void oneColumnCanBeBothNameAndHost() throws Exception {
        assertThat(rows("hostname\nr1.example\n")).containsExactly("r1.example {host=r1.example}");
        assertThat(rows("ip\n192.0.2.1/8\n")).containsExactly("192.0.2.1 {host=192.0.2.1}");
        assertThat(rows("name,hostname\nr1,r1.example\n")).containsExactly("r1 {host=r1.example}");
        assertThat(rows("name,port\nr1,2001\n", "host", "console.example")).containsExactly("r1 {port=2001}");
    }

    @Test
    void aWrongRowCostsOnlyItself() throws Exception {
        assertThat(
                        rows(
                                "name,host,site,notes\nr1,h,Oslo,\"a\nb\"\nr2,h,\"Oslo\nr3,h,Oslo\nr4,h,Oslo,x,s3cret\n,h5\nr6,h,\"Oslo\"\nr7,\"h"))
                .containsExactly(
                        "r1 {host=h, label.site=Oslo}",
                        "r2 lab.csv line 4: has a quote that is not closed at the end of its cell",
                        "r3 {host=h, label.site=Oslo}",
                        "r4 lab.csv line 6: has 5 cells under 4 headings; a cell that holds the separator needs quotes",
                        " lab.csv line 7: has no name for \"h5\"",
                        "r6 {host=h, label.site=Oslo}",
                        "r7 lab.csv line 9: has a quote that is not closed at the end of its cell");
    }

    @Test
    void aSeparatorInAPasswordIsNoticedThoughTheLastCellIsEmpty() throws Exception {
        assertThat(rows("name,host,password,site,notes\nr1,h,ab,cd,Oslo,\nr2,h,x,Oslo,\n")
                        .get(0))
                .contains("has 6 cells under 5 headings");
        assertThat(rows("name,host,site\nr1,h,Oslo,\nr2,h,Oslo,\n")).contains("r1 {host=h, label.site=Oslo}");
    }

    @Test
    void aGuessAmongColumnsAndAMissingLabelAreHinted() throws Exception {
        byte[] content = "Name,Address,Primary IP\nr1,1 Main Street,192.0.2.1".getBytes(StandardCharsets.UTF_8);

        assertThat(describe(read(content))).containsExactly("r1 {host=192.0.2.1}");
        assertThat(read(content).hints()).hasSize(2);
        assertThat(read(content, "columns.host", "primary ip", "columns.labels", "")
                        .hints())
                .isEmpty();
    }

    @Test
    void aFileThatIsNoListSaysWhy() {
        Map.of(
                        " \n", "is empty",
                        "name,host\n", "has no rows",
                        "r1,192.0.2.1\n", "columns.name and columns.host",
                        "name,host,Site,site\nr1,h\n", "twice",
                        "PK\003\004", "save it as CSV")
                .forEach((content, cause) ->
                        assertThatThrownBy(() -> rows(content)).hasMessageContainingAll("lab.csv", cause));
        assertThatThrownBy(() -> source("columns.labels", "Enable Secret")).hasMessageContaining("holds secrets");
    }

    @Test
    void aFileIsReadOnlyOnceItHasStoppedChangingAndLaterIfItShrank() throws Exception {
        Files.writeString(file(), LIST);
        CsvSource source = source();
        assertThat(source.read()).isPresent();
        assertThat(source.read()).isEmpty();

        Files.writeString(file(), LIST.substring(0, LIST.indexOf("r2")));
        for (int poll = 0; poll < 4; poll++) {
            assertThat(source.read()).isEmpty();
        }
        Files.writeString(file(), LIST + "r3,h\n");
        assertThat(source.read()).isEmpty();
        assertThat(source.read().orElseThrow().rows()).hasSize(3);
    }
}
