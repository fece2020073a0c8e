package io.tocsin.filter;

import static io.tocsin.filter.FilterFixtures.ENGINE;
import static io.tocsin.filter.FilterFixtures.xpath;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InvalidFilterTest {
    private static String refusalOf(Filter filter) {
        RefusedException refusal = catchThrowableOfType(RefusedException.class, () -> ENGINE.compile(filter));
        assertThat(refusal).as("the refusal of %s", filter).isNotNull();
        assertThat(refusal.reason()).isEqualTo(RefusedException.Reason.INVALID_FILTER);
        return refusal.getMessage();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            `` => it is empty
            /e:event[e:severity= => it ends too early
            /e:event[e:a => it ends too early (Expected: ])
            /e:event/ => it ends too early
            (/e:event)/ => a step must follow "/"
            /e: => a name must follow "e:"
            /e:event[e:a == 'x'] => syntax error at character 15, near "= 'x']"
            /e:event[e:a = 'x' AND e:b] => syntax error at character 20, near "AND e:b]"
            /e:event[e:a = 'x] => the string that starts at character 16 has no closing '
            /e:event[e:a = ‘x’] => syntax error at character 16
            /e:event # => syntax error at character 10
            ((((;t( => syntax error at character 5
            /*[( (e:a = '((' AND e:b) or e:c)] => syntax error at character 18, near "AND e:b) or e:c)]"
            ((e:a ! e:b)) => syntax error at character 7
            sibling::a => axis name
            false() and /x:event => the namespace prefix "x" is undeclared, and is not the name of a known YANG module
            /e:event[@x:*] => the namespace prefix "x" is undeclared, and is not the name of a known YANG module
            /e:event[e:a = $level] => the variable "$level" is not defined
            document('a.xml') => function "document()" is not available
            evaluate('1') => function "evaluate()" is not available
            /*[ends-with(., 'a')] => function "ends-with()" is not available
            e:count(/) => function "e:count()" is not available
            /*[derived-from(e:type, 'e:a')] => function "derived-from()" needs the YANG schema
            deref(/*) => function "deref()" needs the YANG schema
            contains('a') => contains() takes 2 arguments, not 1
            concat('a') => concat() takes 2 or more arguments, not 1
            name(/, /) => name() takes 0 or 1 argument, not 2
            count('a') => count() needs a node-set, but is given a string
            /e:a | 1 => "|" needs a node-set, but is given a number
            true()/e:a => "/" needs a node-set, but is given a boolean
            'a'[1] => a predicate needs a node-set, but is given a string
            re-match(., '[a') => the pattern "[a" of re-match() is wrong
            """)
    void aWrongExpressionIsQuotedWithItsFault(String expression, String fault) {
        assertThat(refusalOf(xpath(expression)))
                .startsWith("XPath filter \"" + expression + "\": ")
                .contains(fault);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = " => ", quoteCharacter = '`', textBlock = """
            <a><b></a> => not well-formed XML
            <a> => not well-formed XML
            <x:a/> => prefix 'x'
            </filter><filter> => not well-formed XML
            <a>&nbsp;</a> => nbsp
            <a>&#1;</a> => characters that XML does not allow
            /e:event => the text "/e:event" stands outside any element
            <a>x<b/></a> => mixed content
            <!DOCTYPE a [<!ENTITY x 'y'>]><a>&x;</a> => a DTD
            """)
    void aWrongSubtreeIsQuotedWithItsFault(String xml, String fault) {
        assertThat(refusalOf(Filter.subtree(xml)))
                .startsWith("subtree filter \"" + xml + "\": ")
                .contains(fault);
    }

    @Test
    void aMessageIsOneShortPrintableLine() {
        assertThat(refusalOf(xpath("/a\n\u001b[2J" + "b".repeat(5000))))
                .doesNotContain("\n", "\u001b")
                .hasSizeLessThan(500);
    }
}
