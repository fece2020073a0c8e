package io.tocsin.config.karaf;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.Settings;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigLoaderTest {
    private static final String RULE = "io.tocsin.rule-a.cfg";

    @interface Keys {
        String sources() default "*";

        String password() default "";
    }

    @TempDir
    Path etc;

    private final ConfigProblems problems = new ConfigProblems();
    private final ConfigFiles files = new ConfigFiles(problems, Runnable::run);
    private final Map<String, Settings> running = new HashMap<>();
    private ConfigLoader loader;
    private long now;

    @BeforeEach
    void declare() {
        CfgParser parser = new CfgParser(StandardCharsets.ISO_8859_1, Map.of("site", "oslo")::get);
        loader = new ConfigLoader(
                new EtcFolder(etc, parser),
                files,
                UnaryOperator.identity(),
                () -> Map.of(
                        "io.tocsin.rule", new UndeclaredKinds.InstalledKind("rules", true),
                        "io.tocsin.idle", new UndeclaredKinds.InstalledKind("sleeper", true)),
                true);
        files.run(ConfigKind.named("io.tocsin.rule", Keys.class), settings -> {
            running.put(settings.file().name(), settings);
            return () -> running.remove(settings.file().name());
        });
    }

    private void write(String name, String text) throws IOException {
        Files.writeString(etc.resolve(name), text);
    }

    private void pass(Duration time) {
        loader.poll(now);
        now += time.toNanos();
        loader.poll(now);
    }

    private void settle() {
        pass(WatchedFile.SETTLE_TIME);
    }

    private List<String> sources() {
        return running.get("a").list("sources");
    }

    private List<String> messages() {
        return problems.all().stream().map(ConfigException::getMessage).toList();
    }

    private void admin(String sources, String backingFile, boolean updated) {
        Map<String, Object> properties = new HashMap<>(
                Map.of("service.pid", "io.tocsin.rule~a", "service.factoryPid", "io.tocsin.rule", "sources", sources));
        if (backingFile != null) {
            properties.put(
                    "felix.fileinstall.filename",
                    etc.resolve(backingFile).toFile().toURI().toString());
        }
        loader.setAdminEntries(
                List.of(AdminEntry.of(properties).orElseThrow()), updated ? Set.of("io.tocsin.rule~a") : Set.of());
        settle();
    }

    @Test
    void aBurstIsAppliedWhole() throws IOException {
        settle();
        for (int i = 0; i < 1000; i++) {
            write("io.tocsin.rule-" + i + ".cfg", "sources = x\n");
        }
        settle();
        assertThat(running).hasSize(1000);

        for (int i = 0; i < 1000; i++) {
            Files.delete(etc.resolve("io.tocsin.rule-" + i + ".cfg"));
        }
        settle();
        assertThat(running).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"noc(eu)", "a\\b", "a*", "a~b-c.d", "a b"})
    void anyNameWorksAndFollowsEdits(String name) throws IOException {
        write("io.tocsin.rule-" + name + ".cfg", "sources = *\n");
        settle();
        write("io.tocsin.rule-" + name + ".cfg", "sources = edge\n");
        settle();
        assertThat(running.get(name).list("sources")).containsExactly("edge");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '^', textBlock = """
            io.tocsin.rule-a.cfg    | sources = ${site}, ${none:-b}
            io.tocsin.rule~a.cfg    | sources = oslo, b
            io.tocsin.rule-a.config | sources = ["oslo", "b"]
            io.tocsin.rule-a.cfg    | <?xml version="1.0"?><!DOCTYPE properties SYSTEM "http://java.sun.com/dtd/properties.dtd"><properties><entry key="sources">${site},b</entry></properties>
            """)
    void readsWhatKarafReads(String name, String text) throws IOException {
        write(name, text);
        settle();
        assertThat(sources()).containsExactly("oslo", "b");
    }

    @Test
    void aKeyThatStandsTwiceIsNamed() throws IOException {
        write(RULE, "sources = edge-*\nsources = *\n");
        settle();
        assertThat(sources()).containsExactly("*");
        assertThat(messages()).singleElement().asString().contains(RULE, "sources", "twice");
    }

    @Test
    void anEditThatKeepsSizeAndTimeIsNoticed() throws IOException {
        write(RULE, "sources = a\n");
        FileTime time = Files.getLastModifiedTime(etc.resolve(RULE));
        settle();
        write(RULE, "sources = b\n");
        Files.setLastModifiedTime(etc.resolve(RULE), time);
        pass(Duration.ofSeconds(2));
        assertThat(sources()).containsExactly("b");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "sources = edge-*", "password = x\n"})
    void aFileThatLooksCutOffWaitsForItsWriter(String half) throws IOException {
        write(RULE, "sources = edge-*-eu\n");
        settle();
        write(RULE, half);
        pass(Duration.ofSeconds(4));
        assertThat(sources()).containsExactly("edge-*-eu");
        assertThat(messages()).singleElement().asString().contains(RULE, "half-written");

        pass(Duration.ofSeconds(1));
        assertThat(sources()).doesNotContain("edge-*-eu");
        assertThat(messages()).isEmpty();
    }

    @Test
    void aShorterFileThatIsMovedIntoPlaceDoesNotWait() throws IOException {
        write(RULE, "sources = a, b\npassword = x\n");
        settle();
        write("draft", "sources = a");
        Files.move(etc.resolve("draft"), etc.resolve(RULE), StandardCopyOption.ATOMIC_MOVE);
        settle();
        assertThat(sources()).containsExactly("a");
    }

    @Test
    void aFileThatAnEditorRemovesForAMomentKeepsRunning() throws IOException {
        write(RULE, "sources = a\n");
        settle();
        Settings first = running.get("a");
        Files.delete(etc.resolve(RULE));
        pass(Duration.ofMillis(300));
        write(RULE, "# A comment.\nsources = a\n");
        settle();
        assertThat(running.get("a")).isSameAs(first);
    }

    @Test
    void nothingIsPassedOnUntilEveryFileOfTheStartIsRead() throws IOException {
        write(RULE, "sources = a\n");
        loader.poll(now);
        assertThat(loader.hasReadInitialFiles()).isFalse();
        settle();
        assertThat(loader.hasReadInitialFiles()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"password = s3\\ucret", "password = ${password}cret", "<cret", "p\0a\0cret"})
    void aFileThatCannotBeParsedStopsRunningAndIsNotQuoted(String text) throws IOException {
        write(RULE, "sources = *\n");
        settle();
        write(RULE, text);
        settle();
        assertThat(running).isEmpty();
        assertThat(messages()).singleElement().asString().startsWith(RULE).doesNotContain("cret");
    }

    @Test
    void anEmptyFileIsDoubtfulButOneWithOnlyCommentsIsNot() throws IOException {
        write("io.tocsin.idle.cfg", "");
        settle();
        assertThat(files.hasDoubtfulFile("io.tocsin.idle")).isTrue();
        write("io.tocsin.idle.cfg", "# The defaults will do.\n");
        settle();
        assertThat(files.hasDoubtfulFile("io.tocsin.idle")).isFalse();
    }

    @Test
    void aBrokenLinkIsAWrongFile() throws IOException {
        Files.createSymbolicLink(etc.resolve(RULE), etc.resolve("missing"));
        settle();
        assertThat(messages()).singleElement().asString().contains(RULE, "neither a file nor a link");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            io.tocsin.rule-a.cfg.txt     | is not read
            io.tocsin.rule-a.CFG         | is not read
            io.tocsin.rule-a.conf        | is not read
            io.tocsin.rule-a             | is not read
            io.tocsin.rule-.cfg          | is not read
            IO.Tocsin.rule-a.cfg         | is not read
            tocsin.rule-a.cfg            | is not read
            Copy of io.tocsin.rule-a.cfg | is not read
            io.tocsin.rule.cfg           | needs a name
            io.tocsin.rules-a.cfg        | comes one of idle-NAME, rule-NAME
            io.tocsin.export-a.cfg       | install its feature
            io.tocsin.rule~a.cfg         | because io.tocsin.rule-a.cfg defines the same
            """)
    void aStrayFileIsNamedUntilItGoesAndHidesNothing(String name, String problem) throws IOException {
        write(RULE, "sources = real\n");
        write(name, "sources = stray\n");
        settle();
        assertThat(running).containsOnlyKeys("a");
        assertThat(sources()).containsExactly("real");
        assertThat(messages())
                .singleElement()
                .asString()
                .startsWith(name + ": ")
                .contains(problem);

        Files.delete(etc.resolve(name));
        settle();
        assertThat(messages()).isEmpty();
    }

    @Test
    void backupsDataAndForeignFilesAreNoProblem() throws IOException {
        write(RULE, "password = $[file:/etc/io.tocsin.rule-a.txt]\n");
        for (String name : List.of(
                RULE + ".bak",
                RULE + "~",
                "." + RULE + ".swp",
                "io.tocsin.rule-a.password",
                "io.tocsin.rule-a.txt",
                "org.apache.karaf.command.acl.tocsin.cfg",
                "tocsin-alerts.yml")) {
            write(name, "\\u");
        }
        settle();
        assertThat(messages()).isEmpty();
    }

    @Test
    void theFilesOfAStoppedBundleAreNamedBriefly() throws IOException {
        for (int i = 10; i < 30; i++) {
            write("io.tocsin.idle-" + i + ".cfg", "");
        }
        settle();
        assertThat(messages()).isEmpty();
        pass(UndeclaredKinds.GRACE_PERIOD);
        assertThat(messages()).hasSize(5).last().asString().contains("bundle sleeper is stopped", "15 more");

        files.watch(ConfigKind.named("io.tocsin.idle", Keys.class), settings -> {});
        settle();
        assertThat(messages()).isEmpty();
    }

    @Test
    void anOutdatedCopyInConfigurationAdminNeverCounts() throws IOException {
        write(RULE, "sources = narrow\n");
        settle();
        admin("*", RULE, true);
        assertThat(sources()).containsExactly("narrow");

        Files.delete(etc.resolve(RULE));
        settle();
        assertThat(running).isEmpty();
    }

    @Test
    void configurationAdminCountsWithoutAFileAndOverridesOneOpenly() throws IOException {
        admin("program", null, false);
        assertThat(sources()).containsExactly("program");
        write(RULE, "sources = file\n");
        settle();
        assertThat(sources()).containsExactly("file");

        admin("later", null, true);
        assertThat(sources()).containsExactly("later");
        assertThat(messages()).singleElement().asString().contains(RULE, "overridden");

        write(RULE, "sources = edited\n");
        settle();
        assertThat(sources()).containsExactly("edited");
        assertThat(messages()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"a\\b, true", "a${b}, true", "a$b, false"})
    void aPasswordThatIsNotTakenLiterallyIsMarked(String password, boolean rewritten) throws IOException {
        write(RULE, "password = " + password + "\n");
        settle();
        assertThat(running.get("a").wasRewritten("password")).isEqualTo(rewritten);
    }
}
