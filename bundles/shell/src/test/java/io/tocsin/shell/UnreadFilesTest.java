package io.tocsin.shell;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnreadFilesTest extends ShellTestBase {
    private void save(String file, String text) throws IOException {
        Files.writeString(shell.node.etc().resolve(file), text);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            io.tocsin.devices-r1.cfg  | is no file of Tocsin
            io.tocsin.device.r1.cfg   | access-NAME, device-NAME
            io.tocsin.stream.cfg      | needs a name, as in io.tocsin.stream-NAME.cfg
            io.tocsin.push-.cfg       | needs a name
            io.tocsin.server-main.cfg | save it as io.tocsin.server.cfg
            """)
    void statusNamesAMisnamedFile(String file, String problem) throws IOException {
        save(file, "");
        assertThat(shell.run("status --format json")).contains(file + ": ", problem);
    }

    @Test
    void aFileThatKarafCannotParseIsListedOnceAndWithoutItsText() throws IOException {
        save("io.tocsin.device-r1.cfg", "password = s3\\ucret\n");
        shell.report("io.tocsin.device-r1.cfg", "a mistake of the version before");
        assertThat(shell.run("devices"))
                .containsOnlyOnce("io.tocsin.device-r1.cfg")
                .contains("without four hex digits")
                .doesNotContain("cret", "not running");
    }

    @Test
    void goodAndForeignFilesAreNoProblem() throws IOException {
        save("io.tocsin.stream-a.b-c.cfg", "# C:\\users\ndescription = C:\\\\users \\u00e9\n");
        save("io.tocsin.server.cfg", "");
        save("io.tocsin.cfg", "");
        save("io.tocsin.streams-old.cfg.bak", "");
        save("org.example.cfg", "path = \\users");
        assertThat(shell.run("status")).contains("Problems       none");
    }
}
