package io.tocsin.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Registration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigFilesTest {
    private static final String PID = "io.tocsin.thing";
    private static final ConfigKind NAMED = ConfigKind.named(PID, Keys.class);

    @interface Keys {
        int port() default 1;

        String xpath() default "";
    }

    private final ConfigProblems problems = new ConfigProblems();
    private final ConfigFiles files = new ConfigFiles(problems, Runnable::run);
    private final List<String> calls = new ArrayList<>();

    private static ConfigDefinition file(String name, String key, String value) {
        return ConfigDefinition.of(new ConfigFile(PID, name), Map.of(key, value));
    }

    private void save(ConfigDefinition... definitions) {
        files.load(List.of(definitions), Set.of());
    }

    private Registration start(Settings settings) throws ConfigException {
        String what = settings.file().name() + ":" + settings.integer("port", 1, 9);
        calls.add("start " + what);
        return () -> calls.add("stop " + what);
    }

    private List<String> messages() {
        return problems.all().stream().map(ConfigException::getMessage).toList();
    }

    @Test
    void aChangeRestartsOnlyItsOwnFileAndAWrongFileRunsNothing() {
        save(file("a", "port", "1"), file("b", "port", "2"));
        Registration running = files.run(NAMED, this::start);
        save(file("a", "port", "3"), file("b", "port", "2"));
        save(file("a", "port", "x"), file("b", "port", "2"));

        assertThat(calls).containsExactly("start a:1", "start b:2", "stop a:1", "start a:3", "stop a:3");
        assertThat(messages()).singleElement().asString().startsWith("io.tocsin.thing-a.cfg: port: ");

        running.close();
        assertThat(calls).endsWith("stop b:2");
        assertThat(messages()).isEmpty();
    }

    @Test
    void aCopyOfASingleFileIsNamedAndNeverApplied() {
        save(file("", "port", "2"), file("old", "port", "3"));
        files.run(ConfigKind.single(PID, Keys.class), this::start);
        save(file("old", "port", "3"));

        assertThat(calls).containsExactly("start :2", "stop :2", "start :1");
        assertThat(messages()).singleElement().asString().startsWith("io.tocsin.thing-old.cfg: takes no name");
    }

    @Test
    void aFileWithoutItsNameHidesNoOther() {
        save(file("", "port", "2"), file("a", "port", "3"));
        files.run(NAMED, this::start);

        assertThat(calls).containsExactly("start a:3");
        assertThat(messages()).singleElement().asString().startsWith("io.tocsin.thing.cfg: needs a name");
    }

    @Test
    void anUnreadableFileDoesNotBringTheDefaults() {
        save(ConfigDefinition.unreadable(new ConfigFile(PID, ""), "cannot be read"));
        files.run(ConfigKind.single(PID, Keys.class), this::start);

        assertThat(calls).isEmpty();
        assertThat(messages()).containsExactly("io.tocsin.thing.cfg: cannot be read");
    }

    @Test
    void aFileWinsOverARowAndAWrongRowIsNamedByItsOrigin() {
        files.run(NAMED, this::start);
        ConfigFiles.Source rows = files.openSource();
        rows.set(List.of(
                file("a", "port", "1"),
                ConfigDefinition.of(new ConfigFile(PID, "b", "things.csv, line 3"), Map.of("port", "eighty"))));
        save(file("a", "port", "2"));
        save();

        assertThat(calls).containsExactly("start a:1", "stop a:1", "start a:2", "stop a:2", "start a:1");
        assertThat(messages()).singleElement().asString().startsWith("things.csv, line 3: port: \"eighty\"");

        rows.close();
        assertThat(calls).endsWith("stop a:1");
        assertThat(messages()).isEmpty();
    }

    @Test
    void onlyATemporaryFailureIsTriedAgain() {
        save(file("busy", "port", "1"), file("wrong", "port", "1"));
        files.watch(NAMED, settings -> {
            calls.add(settings.file().name());
            if (calls.size() <= 2) {
                throw calls.size() == 1
                        ? settings.file().temporaryProblem("in use")
                        : settings.file().problem("no");
            }
        });
        files.recheck();
        files.recheck();

        assertThat(calls).containsExactly("busy", "wrong", "busy");
        assertThat(messages()).containsExactly("io.tocsin.thing-wrong.cfg: no");
    }

    @Test
    void aHandlerThatBreaksCostsOneFileAndItsMessageIsNotShown() {
        save(file("a", "port", "1"), file("b", "port", "2"));
        files.run(NAMED, settings -> {
            if (settings.file().name().equals("a")) {
                throw new IllegalStateException("sesame");
            }
            return start(settings);
        });

        assertThat(calls).containsExactly("start b:2");
        assertThat(messages())
                .singleElement()
                .asString()
                .contains("thing-a.cfg")
                .doesNotContain("sesame");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '~', textBlock = """
            /alarm                                         ; alarm
            /a:alarm[severity='major']                     ; severity
            //a:x and child::and                           ; and
            /a:x[2 * size > 3]                             ; size
            /a:alarm[a:s='x y' or @id and a:n mod 2 = 1]   ;
            /*[local-name()='alarm']/descendant::*/text()  ;
            /a:x[* and attribute::id][. div 2 > .5]/a:*    ;
            """)
    void aNameWithoutPrefixGetsAHintAndStillRuns(String xpath, String name) {
        files.run(NAMED, this::start);
        save(file("a", "xpath", xpath));

        assertThat(calls).containsExactly("start a:1");
        assertThat(problems.all()).hasSize(name == null ? 0 : 1).allSatisfy(hint -> {
            assertThat(hint.isHint()).isTrue();
            assertThat(hint).hasMessageContaining("xpath: \"" + name + "\" has no prefix");
        });
        save(file("a", "xpath", "/p:a"));
        assertThat(problems.all()).isEmpty();
    }
}
