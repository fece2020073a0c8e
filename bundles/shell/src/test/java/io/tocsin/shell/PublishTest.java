package io.tocsin.shell;

import static io.tocsin.shell.Shell.notification;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PublishTest extends ShellTestBase {
    private static final String FIRST = notification("2026-03-01T10:00:00Z", "<e xmlns=\"urn:e\">Köln</e>");
    private static final String SECOND = notification(
            "2026-03-01T11:00:00Z", "<notification xmlns=\"urn:e\"><![CDATA[</notification>]]></notification>");

    @Test
    void wrapsBareContent() {
        assertThat(shell.run("publish --source lab '<e xmlns=\"urn:e\"><n>1</n></e>'"))
                .startsWith("Published 1 event as lab");
        assertThat(shell.lines("replay")).containsExactly("2026-03-01T12:00:00Z  lab  e  n=1");
    }

    static Stream<byte[]> savedForms() {
        String declared = "<?xml version=\"1.0\" encoding=\"%s\"?>\r\n" + FIRST + "\r\n";
        return Stream.of(
                ("\uFEFF" + FIRST).getBytes(UTF_8),
                ("\uFEFF" + FIRST).getBytes(UTF_16LE),
                ("\uFEFF" + declared.formatted("UTF-8")).getBytes(UTF_16BE),
                declared.formatted("windows-1252").getBytes(ISO_8859_1),
                ("\n\n  " + declared.formatted("utf-8") + "  \n").getBytes(UTF_8),
                (FIRST + "\n]]>]]>\n").getBytes(UTF_8));
    }

    @ParameterizedTest
    @MethodSource("savedForms")
    void readsAFileHoweverItWasSaved(byte[] saved) throws IOException {
        publishFile(saved);
        assertThat(stored()).containsExactly(FIRST);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "\r\n", "]]>]]>", "\n]]>]]>\n<?xml version=\"1.0\"?>\n", "\n\uFEFF"})
    void publishesEachNotificationOfACapture(String between) throws IOException {
        assertThat(publishFile((FIRST + between + SECOND + between).getBytes(UTF_8)))
                .startsWith("Published 2 events");
        assertThat(stored()).containsExactly(FIRST, SECOND);
    }

    @Test
    void takesBareContentThatHoldsElementsCalledNotificationAsOneEvent() throws IOException {
        publishFile("<e><notification>1</notification><notification>2</notification></e>".getBytes(UTF_8));
        assertThat(shell.lines("replay")).singleElement().asString().endsWith("e  notification=1 notification=2");
    }

    @Test
    void aLargeEventIsPublishedAndReplayedWholeInEveryFormat() throws IOException {
        String text = "\u20ac\ud83d\udd14a".repeat(150_000);
        publishFile(("<!-- bare --><e><n>1</n><t>" + text + "</t></e>").getBytes(UTF_8));
        String content = "<e xmlns=\"\"><n>1</n><t>" + text + "</t></e></notification>";

        assertThat(shell.run("replay")).contains("e  n=1 t=\u20ac").hasSizeLessThan(2_000);
        String printed = shell.run("replay --format xml");
        assertThat(printed.strip().endsWith(content)).isTrue();
        shell.run("replay --output saved.xml");
        shell.run("replay --output saved.json");
        assertThat(Files.readString(shell.home.resolve("saved.xml")).equals(printed))
                .isTrue();
        assertThat(Files.readString(shell.home.resolve("saved.json")).equals(shell.run("replay --format json")))
                .isTrue();
    }

    @Test
    void publishesWhatAReplayWrote() {
        shell.publish("a", FIRST);
        shell.publish("a", SECOND);
        shell.run("replay --output saved.xml");
        shell.run("publish --file saved.xml");
        assertThat(stored()).containsExactly(FIRST, SECOND, FIRST, SECOND);
    }

    @Test
    void publishesNothingOfAFileWithAMistakeLateInIt() throws IOException {
        assertThat(publishFile((FIRST + FIRST.replace("</e>", "")).getBytes(UTF_8)))
                .contains("event 2: not well-formed XML", "nothing was published");
        assertThat(stored()).isEmpty();
    }

    @Test
    void doesNotGuessAnUndeclaredCodePage() throws IOException {
        assertThat(publishFile(FIRST.getBytes(ISO_8859_1))).contains(">K\uFFFD\"", "save the file as UTF-8");
        assertThat(stored()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ' '                                     | is empty
            {"xml": 1}                              | holds JSON
            <e>                                     | not well-formed
            <!DOCTYPE e [<!ENTITY x "y">]><e>&x;</e> | DTD
            """)
    void namesWhatIsWrongWithAFile(String content, String cause) throws IOException {
        assertThat(publishFile(content.getBytes(UTF_8))).startsWith("Error: ").contains("event.xml", cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            publish                        | either the event's XML, in single quotes, or --file
            publish --file a.xml '<e/>'    | either the event's XML
            publish a.xml                  | put --file before its name
            publish --file a.xml           | a.xml: no such file or directory
            publish --file etc             | cannot read
            publish '<e/>' --source x      | move --source to the front
            publish '<e>'                  | not well-formed
            """)
    void namesTheCauseOfAMistake(String command, String cause) {
        assertThat(shell.run(command)).startsWith("Error: ").contains(cause);
        assertThat(stored()).isEmpty();
    }

    private String publishFile(byte[] content) throws IOException {
        Files.write(shell.home.resolve("event.xml"), content);
        return shell.run("publish --file event.xml");
    }

    private List<String> stored() {
        return shell.lines("replay --format xml");
    }
}
