package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.harness.Wait;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The HTTP server in Karaf, with its private Jetty and the services of other bundles. */
class HttpIT {
    @Test
    void givesWhatTheShellGivesAndLeavesNoThreadBehind() throws Exception {
        Karaf karaf = SharedKaraf.get();
        ObjectMapper json = new ObjectMapper();
        try (HttpEndpoint http = HttpEndpoint.start(karaf, Map.of())) {
            http.publish("http-it", "Köln");

            assertThat(karaf.records("tocsin:replay --source http-it"))
                    .containsExactly(
                            json.readTree(http.get("/api/events?source=http-it").body()));
            assertThat(json.readTree(http.get("/api/openapi.json").body())
                            .get("paths")
                            .fieldNames())
                    .toIterable()
                    .contains("/api/devices", "/api/streams", "/api/subscriptions");
            assertThat(http.get("/api/streams").body()).contains("NETCONF");
        }
        Wait.that("its threads end")
                .untilAsserted(() -> assertThat(karaf.threads()).noneMatch(name -> name.startsWith("tocsin-http")));
    }
}
