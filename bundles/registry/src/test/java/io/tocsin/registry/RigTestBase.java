package io.tocsin.registry;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a registry of its own. */
abstract class RigTestBase {
    Rig rig;

    @BeforeEach
    void open(@TempDir Path directory) throws IOException {
        rig = new Rig(directory);
    }

    @AfterEach
    void close() {
        rig.close();
    }
}
