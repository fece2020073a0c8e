package io.tocsin.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.api.Filter;
import io.tocsin.api.Registration;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
    @interface Keys {
        String host();

        int port() default 830;

        boolean call_home() default false;

        String[] streams() default {"NETCONF", "syslog"};

        String keepalive() default "30s";

        String size() default "1MiB";

        String xpath() default "";

        String subtree() default "";
    }

    /** Reads a file as Karaf does: in ISO 8859-1, whatever it was saved in. */
    private static Settings saved(String text, String encoding) throws IOException, ConfigException {
        Properties file = new Properties();
        file.load(new StringReader(new String(text.getBytes(Charset.forName(encoding)), ISO_8859_1)));
        Map<String, Object> properties = new HashMap<>(Map.of(
                "service.pid", "io.tocsin.device~r1",
                "service.factoryPid", "io.tocsin.device",
                "component.id", 7L,
                "felix.fileinstall.filename", "file:etc/io.tocsin.device-r1.cfg"));
        file.forEach((key, value) -> properties.put((String) key, value));
        return Settings.of(Keys.class, properties, "client.");
    }

    private static Settings saved(String text) throws IOException, ConfigException {
        return saved(text, "UTF-8");
    }

    private static void assertProblem(ThrowingCallable reading, String problem) {
        assertThatThrownBy(reading)
                .isInstanceOf(ConfigException.class)
                .hasMessageStartingWith("io.tocsin.device-r1.cfg: " + problem);
    }

    @Test
    void defaultsComeFromTheAnnotation() throws Exception {
        Settings settings = saved("");
        assertThat(settings.integer("port", 1, 65_535)).isEqualTo(830);
        assertThat(settings.flag("call.home")).isFalse();
        assertThat(settings.list("streams")).containsExactly("NETCONF", "syslog");
        assertThat(settings.filter()).isEmpty();
        assertThat(settings.has("port")).isFalse();
        assertProblem(() -> settings.text("host"), "host: needs a value");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "host = Zürich à\ncall.home = true\nkeepalive = 5s\n",
                "\uFEFFhost = Zürich à\r\ncall.home = true\r\nkeepalive = 5s",
                "\uFEFF# a comment\nhost=Zürich à\ncall.home:true\nkeepalive 5s",
                "\uFEFF\r\n\r\n  host\t=\tZürich à \t\rcall.home = true  \rkeepalive = 5 s ",
                "HOST = Zürich à\nCall.Home = TRUE\nKeepAlive = 5S",
                "host\u00A0=\u00A0Zürich à\u00A0\ncall.home = true\u200B\nkeepalive = 5s\u3000"
            })
    void aFileMeansTheSameHoweverItWasSaved(String text) throws Exception {
        Settings settings = saved(text);
        assertThat(settings.text("host")).isEqualTo("Zürich à");
        assertThat(settings.flag("call.home")).isTrue();
        assertThat(settings.duration("keepalive", Duration.ZERO)).hasSeconds(5);
    }

    @Test
    void westernCodePagesAndEscapesAreRead() throws Exception {
        assertThat(saved("host = Zürich €", "windows-1252").text("host")).isEqualTo("Zürich €");
        assertThat(saved("host = Z\\u00fcrich \\u8b66").text("host")).isEqualTo("Zürich 警");
    }

    @ParameterizedTest
    @CsvSource({"windows-1251, Москва", "GBK, 北京", "Shift_JIS, 東京都", "EUC-KR, 서울", "ISO-8859-1, KÃ¶ln é"})
    void anotherCodePageIsNotTakenForAWesternOne(String encoding, String text) {
        assertProblem(() -> saved("host = " + text, encoding), "host: is neither UTF-8 nor Western European text");
    }

    @Test
    void aCommentAfterAValueIsNotTakenForPartOfIt() throws Exception {
        assertProblem(() -> saved("streams = NETCONF  # all"), "streams: has a # after its value");
        assertThat(saved("xpath = /a[b='port #1']").text("xpath")).isEqualTo("/a[b='port #1']");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-16", "UTF-16LE", "x-UTF-16LE-BOM"})
    void utf16IsNamedAsTheCause(String encoding) {
        assertProblem(() -> saved("host = r1\r\n", encoding), "is saved as UTF-16; save it as UTF-8");
    }

    @Test
    void aMisspeltKeyIsShownWithTheRightOnes() {
        assertProblem(
                () -> saved("hots = r1"),
                "unknown key \"hots\"; the keys are call.home, host, keepalive, port, size, streams, subtree, xpath,"
                        + " client.*, namespace.PREFIX");
    }

    @Test
    void aKeyCannotBeGivenTwice() {
        assertProblem(() -> saved("host = a\nHost = b"), "host: is given twice");
        assertProblem(() -> saved("\uFEFFhost = a\nhost = b"), "\"host\" is given twice");
    }

    @Test
    void aWrongValueIsQuotedWithWhatIsAllowed() throws Exception {
        Settings settings = saved("port = 830 (ssh)\ncall.home = yes\nkeepalive = 5ms\nsize = 3GiB\nhost = \\u001b[2J");
        assertProblem(
                () -> settings.integer("port", 1, 65_535), "port: \"830 (ssh)\" is not a whole number from 1 to 65535");
        assertProblem(() -> settings.flag("call.home"), "call.home: \"yes\" is not one of true, false");
        assertProblem(
                () -> settings.duration("keepalive", Duration.ofSeconds(1)), "keepalive: \"5ms\" is less than 1s");
        assertProblem(() -> settings.size("size", 1, 1 << 30), "size: \"3GiB\" is more than 1GiB");
        assertProblem(() -> settings.choice("host", "a"), "host: \"\\u001b[2J\" is not one of a");
        assertProblem(() -> saved("port = 99999999999").integer("port", 1, 9), "port: \"99999999999\" is not");
    }

    @Test
    void anUnresolvedPlaceholderIsNotTakenForTheValue() {
        assertProblem(() -> saved("host = $[secret:r1]"), "host: has a $[...] placeholder");
    }

    @Test
    void anEmptyListIsNotTheDefault() throws Exception {
        assertThat(saved("streams =").list("streams")).isEmpty();
        assertThat(saved("streams = a ,, b,").list("streams")).containsExactly("a", "b");
    }

    @Test
    void typedValuesAreReadAsTheirText() throws Exception {
        Settings settings = Settings.of(
                Keys.class, Map.of("component.name", "io.tocsin.server", "port", 22L, "streams", List.of("a", "b")));
        assertThat(settings.integer("port", 1, 99)).isEqualTo(22);
        assertThat(settings.list("streams")).containsExactly("a", "b");
        assertThat(settings.file().fileName()).isEqualTo("io.tocsin.server.cfg");
    }

    @Test
    void prefixesAndFamiliesKeepTheirCase() throws Exception {
        Settings settings = saved("xpath = /If:a\nNamespace.If = urn:If\nclient.Acks = all");
        assertThat(settings.filter()).contains(Filter.xpath("/If:a", Map.of("If", "urn:If")));
        assertThat(settings.family("client.")).isEqualTo(Map.of("Acks", "all"));
        assertThat(saved("subtree = <a/>").filter()).contains(Filter.subtree("<a/>"));
    }

    @Test
    void aBrokenFilterNeverPassesEverything() {
        assertProblem(() -> saved("xpath =").filter(), "xpath: needs a value");
        assertProblem(() -> saved("subtree =").filter(), "subtree: needs a value");
        assertProblem(() -> saved("xpath = /a\nsubtree = <a/>").filter(), "xpath: cannot stand beside subtree");
        assertProblem(() -> saved("namespace.p = urn:p").filter(), "namespace.p: has a meaning only beside xpath");
        assertProblem(() -> saved("xpath = \"/a[b = 'c']\"").filter(), "xpath: is in quotes");
    }

    @Test
    void aProblemIsListedUntilItIsClosed() {
        ConfigProblems problems = new ConfigProblems();
        ConfigException second = new ConfigFile("b", "").problem("wrong");
        ConfigException first = new ConfigFile("a", "x").problem("wrong");
        Registration listed = problems.report(second);
        problems.report(first);
        assertThat(problems.all()).containsExactly(first, second);

        listed.close();

        assertThat(problems.all()).containsExactly(first);
    }
}
