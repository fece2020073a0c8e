package io.tocsin.itests;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.harness.BuildOutputs;
import io.tocsin.harness.Console;
import io.tocsin.harness.Karaf;
import io.tocsin.harness.NetconfClient;
import io.tocsin.harness.Wait;
import io.tocsin.simulator.SimulatedDevice;
import io.tocsin.simulator.Simulator;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tocsin goes into somebody else's running Karaf, and out again, in both ways. */
class InstallIT {
    private static final String VERSION =
            BuildOutputs.kar().getFileName().toString().replaceAll("tocsin-|\\.kar", "");
    private static final String REPOSITORY = "mvn:io.tocsin/tocsin-features/" + VERSION + "/xml/features";
    private static final String DEFAULT_PARSER =
            "echo (((($.context bundle) loadClass javax.xml.stream.XMLInputFactory) newFactory) class)";
    private static final Pattern DEPLOYED = Pattern.compile("\\| FeaturesServiceImpl .*\\| {3,}([\\w.-]+)/\\d");

    enum Way {
        KAR {
            @Override
            void install(Karaf karaf) {
                karaf.deploy(BuildOutputs.kar());
            }

            @Override
            void uninstall(Karaf karaf) {
                karaf.undeploy(BuildOutputs.kar());
            }
        },
        FEATURE {
            @Override
            void install(Karaf karaf) throws IOException {
                publish(karaf.home().resolve("remote"));
                assertThat(karaf.shell("feature:repo-add " + REPOSITORY + "; feature:install tocsin"))
                        .doesNotContain("Error");
            }

            @Override
            void uninstall(Karaf karaf) {
                assertThat(karaf.shell("feature:uninstall tocsin; feature:repo-remove " + REPOSITORY))
                        .doesNotContain("Error");
            }
        };

        abstract void install(Karaf karaf) throws IOException;

        abstract void uninstall(Karaf karaf);
    }

    @ParameterizedTest
    @CsvSource({
        "karaf.version, felix, KAR, FEATURE",
        "karaf.version, equinox, FEATURE, KAR",
        "karaf.oldest.version, felix, FEATURE, KAR",
        "karaf.oldest.version, equinox, KAR, FEATURE"
    })
    void disturbsNothingLeavesNothingAndKeepsTheEvents(String version, String framework, Way first, Way second)
            throws Exception {
        try (Simulator simulator = new Simulator();
                Karaf karaf = stock(System.getProperty(version), framework).start();
                Console console = karaf.console(Karaf.ADMIN)) {
            Wait.that("Karaf has booted").until(() -> karaf.log().contains("Done."));
            SimulatedDevice device = simulator.device().hostKey(ed25519()).start();
            karaf.configure("io.tocsin.device-r1", device.configuration());
            List<String> bundles = bundles(karaf);
            String parser = karaf.shell(DEFAULT_PARSER);
            int bootLog = karaf.log().length();

            for (Way way : List.of(first, second)) {
                int logBefore = karaf.log().length();
                way.install(karaf);
                assertThat(karaf.awaitTocsin().log().substring(logBefore))
                        .as("installing logs no stack trace")
                        .doesNotContain("\n\tat ");
                collectAndServe(karaf, device, "<by-" + way + " xmlns='urn:example'/>");
                assertThat(console.type("tocsin:replay device/r1").awaitPrompt())
                        .contains("by-" + first, "by-" + way);
                assertThat(karaf.shell("bundle:list -s")).doesNotContain("simulator", "kafka");
                assertThat(karaf.shell(DEFAULT_PARSER))
                        .contains("XMLInputFactory")
                        .isEqualTo(parser);

                way.uninstall(karaf);
                Wait.that("Karaf is as it was")
                        .untilAsserted(() -> assertThat(bundles(karaf)).isEqualTo(bundles));
                Leftovers.awaitNone(karaf, device);
            }

            assertThat(console.type("echo still (echo open)").awaitPrompt()).contains("still open");
            assertThat(karaf.log().lines()).noneMatch(line -> line.contains("| ERROR |"));
            assertThat(touched(karaf.log().substring(bootLog)))
                    .contains("io.tocsin.store")
                    .noneMatch(name -> bundles.stream().anyMatch(line -> line.endsWith(" " + name)));
        }
    }

    private static void collectAndServe(Karaf karaf, SimulatedDevice device, String event) {
        karaf.awaitDevice("r1", "subscribed");
        // An XPath filter and a viewer, so that Jaxen and the shipped access rule are tried as well.
        karaf.awaitOutput("config:list '(service.pid=io.tocsin.access*)'", "sources");
        try (NetconfClient client = karaf.netconf("reader")
                .subscribe("<filter type='xpath' select='/*[starts-with(local-name(), \"by-\")]'/>")) {
            device.emit(event);
            assertThat(client.notification()).contains(event);
        }
    }

    private static Karaf stock(String version, String framework) {
        return Karaf.stock(Path.of("target/stock/apache-karaf-" + version + ".tar.gz"))
                .set("custom.properties", Map.of("karaf.framework", framework));
    }

    /** With id and state: a bundle that was installed again, or stopped, shows. */
    private static List<String> bundles(Karaf karaf) {
        return karaf.shell("bundle:list -t 0 -s --no-format")
                .lines()
                .map(line -> line.replaceAll("\\s+", " ").trim())
                .toList();
    }

    /** The bundles that Karaf says it stopped, refreshed, started or uninstalled. */
    private static List<String> touched(String log) {
        return DEPLOYED.matcher(log).results().map(match -> match.group(1)).toList();
    }

    /** Needs the host's Bouncy Castle, which is older than the one that Tocsin is built with. */
    private static KeyPair ed25519() throws Exception {
        return KeyPairGenerator.getInstance("Ed25519", new BouncyCastleProvider())
                .generateKeyPair();
    }

    /** Fills a Maven repository with what {@code mvn install} and Maven Central would give: the KAR has all of it. */
    private static void publish(Path repository) throws IOException {
        try (FileSystem kar = FileSystems.newFileSystem(BuildOutputs.kar());
                Stream<Path> files = Files.walk(kar.getPath("repository"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Path copy =
                        repository.resolve(file.subpath(1, file.getNameCount()).toString());
                Files.createDirectories(copy.getParent());
                Files.copy(file, copy);
            }
        }
    }
}
