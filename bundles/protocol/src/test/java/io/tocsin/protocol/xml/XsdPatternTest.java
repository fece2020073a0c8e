package io.tocsin.protocol.xml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class XsdPatternTest {
    @ParameterizedTest
    @CsvSource(delimiter = ' ', textBlock = """
            \\d{1,3}\\.\\d+ 1.22 1.22.3
            eth0\\.\\d+ eth0.7 xeth0.7
            ^a$ ^a$ a
            [a-z-[aeiou]]+ xyz xaz
            [^a-c-[x]] d x
            [+-]?[a&&b] -& c
            (a|bc)*|x abca ax
            \\i\\c* _a-1 1a
            \\p{Lu}\\P{Lu}\\p{IsGreek} Aaλ Aaa
            \\w\\W é. ..
            [^x]* '' x
            . 😀 ab
            """)
    void matchesWholeStringsAsXmlSchemaDoes(String pattern, String matching, String other) {
        assertThat(new XsdPattern(pattern).matches(matching, budget(1000))).isTrue();
        assertThat(new XsdPattern(pattern).matches(other, budget(1000))).isFalse();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "(?i)a",
                "a*?",
                "a++",
                "(a)\\1",
                "\\b",
                "[]",
                "[a",
                "(a",
                "a)",
                "[z-a]",
                "[\\d-z]",
                "\\p{IsNowhere}",
                "a{3,1}",
                "\\p{Foo}"
            })
    void refusesWhatXmlSchemaLacks(String pattern) {
        assertThatThrownBy(() -> new XsdPattern(pattern)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void backtrackingRunsOutOfWorkEvenWhereItConsumesNothing() {
        for (String pattern : new String[] {"(.*a){20}b", "(|)".repeat(60) + "b", "((((){999}){999}){999}){999}b"}) {
            assertThatThrownBy(() -> new XsdPattern(pattern).matches("a".repeat(40), budget(100_000)))
                    .as(pattern)
                    .hasMessage("out of work");
        }
    }

    private static LongConsumer budget(long steps) {
        AtomicLong left = new AtomicLong(steps);
        return spent -> {
            if (left.addAndGet(-spent) < 0) {
                throw new IllegalStateException("out of work");
            }
        };
    }
}
