package io.tocsin.northbound;

import java.io.IOException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Gives each test a server of its own, and a session of {@code admin}. */
abstract class ServerTestBase {
    ServerFixture fixture;
    NetconfTestClient admin;

    @BeforeEach
    void start() throws IOException {
        fixture = new ServerFixture();
        admin = fixture.connect("admin");
    }

    @AfterEach
    void stop() throws IOException {
        fixture.close();
    }
}
