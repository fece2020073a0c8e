package io.tocsin.query.events;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Event;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EventMatcherTest {
    @Provide
    Arbitrary<String> contents() {
        return Arbitraries.of(
                        "a",
                        "A",
                        "k",
                        "K",
                        "s",
                        "ab",
                        "1",
                        "-",
                        " ",
                        "\r\n",
                        "\t",
                        "ö",
                        "Ö",
                        "東",
                        "\u212A",
                        "\u017F",
                        "\u0130",
                        "𐐀",
                        ">",
                        "'",
                        "&amp;",
                        "&lt;",
                        "&apos;",
                        "&#65;",
                        "&#x6771;",
                        "&#xD6;",
                        "<!--x-->",
                        "<![CDATA[a<]]>",
                        "<?p x?>",
                        "<b/>",
                        "<k>a</k>",
                        "</t><t>")
                .list()
                .ofMaxSize(7)
                .map(parts -> String.join("", parts));
    }

    @Provide
    Arbitrary<String> texts() {
        return Arbitraries.of(
                        "a", "A", "k", "S", "i", "b", "1", "-", " ", "ö", "Ö", "東", "\u212A", "𐐨", "&", "<", ">", "'")
                .list()
                .ofMinSize(1)
                .ofMaxSize(3)
                .map(parts -> String.join("", parts))
                .filter(text -> !text.isBlank());
    }

    @Property(tries = 20_000)
    void theByteSearchNeverRulesOutWhatParsingFinds(@ForAll("contents") String content, @ForAll("texts") String text) {
        Event event = TestEvent.of("<e><t>" + content + "</t></e>");
        for (EventMatcher matcher : List.of(matcher("match", text), matcher("where", "t=" + text))) {
            boolean parsed = matcher.meetsConditions(event);
            assertThat(matcher.matches(event)).isEqualTo(parsed);
            Statistics.collect(parsed ? "found" : matcher.mayMatch(event) ? "parsed in vain" : "ruled out");
        }
        Statistics.coverage(seen -> {
            seen.check("found").count(count -> count > 200);
            seen.check("ruled out").count(count -> count > 200);
        });
    }

    @Test
    void noCharacterFoldsToOneThatIsLookedForAsBytesExceptAsciiItself() {
        assertThat(IntStream.rangeClosed(0x80, Character.MAX_CODE_POINT).filter(c -> {
                    int folded = TextPrefilter.foldCase(Character.toString(c)).codePointAt(0);
                    return folded != c && (folded < 0x80 || Character.getType(folded) == Character.OTHER_LETTER);
                }))
                .isEmpty();
    }

    @Test
    void aTextIsFoundAtEveryAlignmentAndItsAbsenceNeedsNoParsing() {
        for (int padding = 0; padding < 20; padding++) {
            String start = "<e><t>" + "x".repeat(padding);
            assertThat(matcher("match", "fan tray").matches(TestEvent.of(start + "FAN Tray</t></e>")))
                    .isTrue();
            assertThat(matcher("match", "tray").matches(TestEvent.of(start + "tr&#97;y</t></e>")))
                    .isTrue();
            assertThat(matcher("match", "tray").mayMatch(TestEvent.of(start + "trey &amp; co</t></e>")))
                    .isFalse();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            match  | KÖLN           | true
            match  | two words      | true
            match  | a & b          | true
            match  | beside         | true
            match  | site           | false
            match  | urn:e          | false
            match  | 2026           | false
            match  | kölntwo        | false
            where  | site=Köln      | true
            where  | site=köln      | false
            where  | site=Kö        | false
            where  | sum=x=1        | true
            where  | cleared=       | true
            where  | note=Köln      | false
            type   | e              | true
            type   | f*             | false
            source | edge-*         | true
            source | edge           | false
            """)
    void looksAtValuesAndNotAtMarkupOrTheEventTime(String option, String value, boolean matches) {
        Event event = TestEvent.of(
                "<e xmlns='urn:e'><in>beside<p:site xmlns:p='urn:p'> Köln </p:site></in><note>two\n words</note>"
                        + "<note>a &amp; b</note><sum>x=1</sum><cleared/></e>");
        assertThat(matcher(option, value).matches(event)).isEqualTo(matches);
    }

    private static EventMatcher matcher(String option, String value) {
        return new EventMatcher(new QueryOptions(Map.of(option, List.of(value)), ""));
    }
}
