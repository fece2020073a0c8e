package io.tocsin.shell;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a shell of its own. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class ShellTestBase {
    Shell shell;

    @BeforeEach
    void open(@TempDir Path home) throws IOException {
        shell = new Shell(home);
    }

    @AfterEach
    void close() throws IOException {
        shell.close();
    }
}
