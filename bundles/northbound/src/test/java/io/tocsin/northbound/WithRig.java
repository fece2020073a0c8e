package io.tocsin.northbound;

import java.io.IOException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Gives each test a server of its own, and a session of {@code admin}. */
abstract class WithRig {
    Rig rig;
    Client admin;

    @BeforeEach
    void start() throws IOException {
        rig = new Rig();
        admin = rig.connect("admin");
    }

    @AfterEach
    void stop() throws IOException {
        rig.close();
    }
}
