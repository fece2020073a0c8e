package io.tocsin.itests;

import static java.util.Map.entry;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import aQute.bnd.header.Parameters;
import io.tocsin.harness.BuildOutputs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds the rules of docs/architecture.md against the built manifests, which are all that OSGi lets a bundle see. */
class ArchitectureIT {
    private static final Map<String, Set<String>> MAY_USE = Map.ofEntries(
            entry("api", Set.of()),
            entry("config", Set.of("api", "runtime")),
            entry("protocol", Set.of("api")),
            entry("runtime", Set.of("api")),
            entry("ssh", Set.of("runtime")),
            entry("tls", Set.of("api", "config")),
            entry("http-api", Set.of("api", "json", "query")),
            entry("http", Set.of("api", "config", "runtime", "json", "query", "servercore", "tls", "http-api")),
            entry("filter", Set.of("api", "config", "protocol")),
            entry("store", Set.of("api", "config", "runtime")),
            entry("output", Set.of("api", "config", "runtime")),
            entry("eventadmin", Set.of("api", "config", "protocol", "output")),
            entry("senders", Set.of("api", "config", "runtime", "protocol", "json", "tls", "query", "output")),
            entry("kafka", Set.of("api", "json", "config", "protocol", "runtime", "output")),
            entry("registry", Set.of("api", "config", "runtime", "protocol")),
            entry("yang", Set.of("api", "protocol")),
            entry("json", Set.of("api", "protocol", "yang")),
            entry("schemas", Set.of("api", "config", "runtime", "protocol", "yang", "json", "query")),
            entry("query", Set.of("api", "config", "runtime", "protocol", "json")),
            entry("shell", Set.of("api", "config", "runtime", "protocol", "json", "query")),
            entry("metrics", Set.of("api", "config", "runtime", "query")),
            entry("prometheus", Set.of("api", "config", "runtime", "metrics")),
            entry("inventory", Set.of("api", "config", "json", "runtime", "southbound", "tls")),
            entry("southbound", Set.of("api", "config", "runtime", "protocol", "ssh")),
            entry(
                    "restconf",
                    Set.of("api", "config", "runtime", "protocol", "yang", "json", "query", "servercore", "http-api")),
            entry("servercore", Set.of("api", "config", "runtime", "protocol")),
            entry("alarms", Set.of("api", "config", "runtime", "protocol", "json", "query", "servercore", "http-api")),
            entry("northbound", Set.of("api", "config", "runtime", "protocol", "servercore", "ssh")),
            entry("simulator", Set.of("api", "config", "protocol", "ssh")));
    private static final Set<String> LIBRARIES = Set.of(
            "api",
            "http-api",
            "tls",
            "config",
            "json",
            "metrics",
            "output",
            "protocol",
            "query",
            "runtime",
            "servercore",
            "southbound",
            "ssh",
            "yang");

    static Stream<String> bundles() throws IOException {
        try (Stream<Path> folders = Files.list(BuildOutputs.root().resolve("bundles"))) {
            return folders
                    .filter(folder -> Files.exists(folder.resolve("pom.xml")))
                    .map(folder -> folder.getFileName().toString())
                    .sorted()
                    .toList()
                    .stream();
        }
    }

    @ParameterizedTest
    @MethodSource("bundles")
    void usesOnlyTheBundlesThatItMay(String bundle) throws IOException {
        Parameters imports = header("bundles/" + bundle, "Import-Package");
        Set<String> used = bundles()
                .filter(other -> !other.equals(bundle))
                .filter(other -> exports(other).stream().anyMatch(imports::containsKey))
                .collect(toSet());

        assertThat(MAY_USE).containsKey(bundle);
        assertThat(used).isSubsetOf(MAY_USE.get(bundle));
        assertThat(header("bundles/" + bundle, "Require-Bundle")).isEmpty();
        assertThat(header("bundles/" + bundle, "DynamicImport-Package")).isEmpty();
    }

    @ParameterizedTest
    @MethodSource("bundles")
    void exportsVersionedPackagesIfALibraryAndElseNone(String bundle) {
        Parameters exports = header("bundles/" + bundle, "Export-Package");

        assertThat(exports.isEmpty()).isEqualTo(!LIBRARIES.contains(bundle));
        assertThat(exports.values()).allMatch(attributes -> attributes.getVersion() != null);
    }

    @ParameterizedTest
    @MethodSource("bundles")
    void neverTakesTheSshdOfTheHost(String bundle) {
        header("bundles/" + bundle, "Import-Package").forEach((name, attributes) -> {
            if (name.startsWith("org.apache.sshd")) {
                assertThat(attributes.get("provider")).as(name).isEqualTo("tocsin");
            }
        });
    }

    @Test
    void theApiNeedsOnlyTheJdk() {
        assertThat(header("bundles/api", "Import-Package").keySet())
                .allMatch(name -> name.matches("(io\\.tocsin|javax\\.xml|org\\.w3c\\.dom).*"));
    }

    @Test
    void theExampleNeedsOnlyThePublicApi() {
        assertThat(header("itests/example-consumer", "Import-Package").keySet())
                .filteredOn(name -> name.startsWith("io.tocsin"))
                .containsExactlyInAnyOrder("io.tocsin.api", "io.tocsin.api.state");
    }

    private static Set<String> exports(String bundle) {
        return header("bundles/" + bundle, "Export-Package").keySet();
    }

    private static Parameters header(String module, String name) {
        try (JarFile jar = new JarFile(BuildOutputs.jar(module).toFile())) {
            return new Parameters(jar.getManifest().getMainAttributes().getValue(name));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
