package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.Console;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.SharedKaraf;
import io.tocsin.harness.Wait;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Files in etc/ take effect while Karaf runs, and a wrong one passes nothing. */
class ConfigurationIT {
    private static final String STREAM = "io.tocsin.stream-conf";
    private static final String RULE = "io.tocsin.access-conf";

    private final Karaf karaf = SharedKaraf.get();

    @AfterEach
    void removeFiles() {
        karaf.unconfigure(STREAM);
        karaf.unconfigure(RULE);
        Wait.that("the stream is gone")
                .until(() -> !karaf.shell("tocsin:streams").contains("stream-conf"));
    }

    @Test
    void aNewStreamHasAPastFollowsItsFileAndEndsWhenTheFileGoesWrong() {
        publish("conf-a", "early");
        publish("conf-b", "other");
        karaf.configure(STREAM, Map.of("sources", "conf-a"));
        karaf.awaitOutput("tocsin:replay conf", "early");

        try (Console console = karaf.console(Karaf.ADMIN)) {
            assertThat(console.type("tocsin:tail --since 1h conf").await("early"))
                    .doesNotContain("other");
            karaf.configure(STREAM, Map.of("sources", "conf-*")).awaitOutput("tocsin:replay conf", "other");
            publish("conf-b", "later");
            console.await("later");

            karaf.configure(STREAM, Map.of("xpath", "/a["));
            assertThat(console.awaitPrompt()).contains("stream \"conf\" no longer exists");
        }
        assertThat(karaf.shell("tocsin:streams")).contains(STREAM + ".cfg: xpath: ", "\"/a[\"");
    }

    @Test
    void aRuleLetsItsRoleInAndAWrongOneShutsItOut() {
        karaf.addUser("conf-user", "conf,ssh");
        publish("conf-seen", "visible");
        publish("conf-hidden", "secret");

        karaf.configure(RULE, Map.of("sources", "conf-seen"));
        awaitReplay("visible");
        assertThat(karaf.shell("conf-user", "tocsin:replay")).doesNotContain("secret");

        karaf.configure(RULE, Map.of("subtree", "<open>"));
        awaitReplay("has an access rule");
    }

    @Test
    void theCommandsOfConfigurationAdminWork() {
        karaf.shell(
                "config:edit --factory --alias conf io.tocsin.stream; config:property-set description first; config:update");
        karaf.awaitOutput("tocsin:streams --format json", "\"first\"");
        String pid = Wait.that("Karaf knows the file")
                .until(
                        () -> karaf.shell("config:list '(description=first)'")
                                .replaceAll("(?s).*?service.pid = (\\S+).*", "$1"),
                        found -> found.startsWith("io.tocsin.stream"));

        karaf.shell("config:property-set -p " + pid + " description second");
        karaf.awaitOutput("tocsin:streams --format json", "\"second\"");

        karaf.shell("config:delete " + pid);
        Wait.that("the stream is gone")
                .until(() -> !karaf.shell("tocsin:streams --format json").contains("\"second\""));
    }

    @Test
    void aProgramsFactoryConfigurationNeedsNoFile() {
        String configuration =
                "(($.context getService ($.context getServiceReference org.osgi.service.cm.ConfigurationAdmin))"
                        + " getFactoryConfiguration io.tocsin.stream conf-program '?')";
        karaf.shell("p = (new java.util.Hashtable); $p put description programmed; " + configuration + " update $p");
        karaf.awaitOutput("tocsin:streams --format json", "\"programmed\"");

        karaf.shell(configuration + " delete");
        Wait.that("the stream is gone")
                .until(() -> !karaf.shell("tocsin:streams").contains("conf-program"));
    }

    @Test
    void variablesAndPlaceholdersAreResolved() throws IOException {
        Files.writeString(karaf.home().resolve("etc/conf-secret"), "sesame");
        karaf.configure(
                "io.tocsin.stream~conf-tilde",
                Map.of("description", "${karaf.name} $[secret:conf-secret] $[env:TOCSIN_UNSET;default=none]"));
        karaf.awaitOutput("tocsin:streams --format json", "root sesame none");
        karaf.unconfigure("io.tocsin.stream~conf-tilde");
    }

    @Test
    void metatypeDescribesTheKindsOfFile() {
        assertThat(karaf.shell("config:meta io.tocsin.store")).contains("retention.age");
        assertThat(karaf.shell("config:meta io.tocsin.device")).contains("password.file");
    }

    private void awaitReplay(String text) {
        Wait.that("the user's replay shows " + text)
                .ignoreExceptionsInstanceOf(IllegalStateException.class)
                .untilAsserted(() ->
                        assertThat(karaf.shell("conf-user", "tocsin:replay")).contains(text));
    }

    private void publish(String source, String type) {
        assertThat(karaf.shell("tocsin:publish --source " + source + " '<" + type + " xmlns=\"urn:conf\"/>'"))
                .startsWith("Published");
    }
}
