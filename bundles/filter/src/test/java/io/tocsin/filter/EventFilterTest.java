package io.tocsin.filter;

import static io.tocsin.filter.FilterFixtures.event;
import static io.tocsin.filter.FilterFixtures.result;
import static io.tocsin.filter.FilterFixtures.xpath;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Filter;
import io.tocsin.internal.filter.FilterResult;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EventFilterTest {
    private static final List<String> EVENTS = List.of(
            event("<class>fault</class><entity><card>eth0</card></entity><severity>major</severity>"),
            event("<class>fault</class><entity><card>eth2</card></entity><severity> critical\n</severity>"),
            event("<class>state</class><entity slot='7'><card>eth0</card></entity><state>up</state>"),
            "<event xmlns='urn:f'><class>fault</class></event><seq xmlns='urn:f'>4</seq>");

    private static List<Integer> passed(Filter filter) {
        return IntStream.range(0, EVENTS.size())
                .filter(i -> result(filter, EVENTS.get(i)) == FilterResult.PASS)
                .boxed()
                .toList();
    }

    private static List<Integer> passedBySubtree(String xml) {
        return passed(Filter.subtree(xml));
    }

    @Test
    void anyTopLevelElementOfASubtreeFilterPassesAnEvent() {
        assertThat(passedBySubtree(event("<severity>major</severity>") + event("<class>state</class>")))
                .containsExactly(0, 2);
        assertThat(passedBySubtree("<seq>4</seq>")).containsExactly(3);
    }

    @Test
    void everyContentMatchAndOneOtherChildMustHold() {
        assertThat(passedBySubtree(event("<class>fault</class><severity>major</severity>")))
                .containsExactly(0);
        assertThat(passedBySubtree(event("<class>fault</class><entity><card>eth0</card></entity>")))
                .containsExactly(0);
        assertThat(passedBySubtree(event("<state/><entity><card>eth2</card></entity>")))
                .containsExactly(1, 2);
    }

    @Test
    void contentIsTrimmedOnBothSidesAndBlankContentSelects() {
        assertThat(passedBySubtree(event("<severity>\tcritical </severity>"))).containsExactly(1);
        assertThat(passedBySubtree(event("<severity> </severity>"))).containsExactly(0, 1);
    }

    @Test
    void anElementInNoNamespaceMatchesAnyButAnAttributeDoesNot() {
        assertThat(passedBySubtree("<event><class>fault</class></event>")).containsExactly(0, 1, 3);
        assertThat(passedBySubtree(event("<entity slot='7'/>"))).containsExactly(2);
        assertThat(passedBySubtree(event("<entity slot='8'/>"))).isEmpty();
        assertThat(result(Filter.subtree("<a x='1'/>"), "<a xmlns:p='urn:p' p:x='1'/>"))
                .isEqualTo(FilterResult.DROP);
    }

    @Test
    void anEmptySubtreeFilterPassesNothing() {
        assertThat(passedBySubtree("")).isEmpty();
        assertThat(passedBySubtree(" <!-- none --> ")).isEmpty();
    }

    @Test
    void aSubtreeFilterMayStartAsAFileDoes() {
        assertThat(passedBySubtree("\uFEFF<?xml version='1.0' encoding='UTF-16'?>\r\n" + event("<state/>")))
                .containsExactly(2);
    }

    @Test
    void identitiesMatchByNamespaceWhateverTheirPrefix() {
        Filter filter = Filter.subtree("<type xmlns:a='urn:ids'>a:los</type>");
        assertThat(result(filter, "<type xmlns:b='urn:ids'>b:los</type>")).isEqualTo(FilterResult.PASS);
        assertThat(result(filter, "<type xmlns='urn:ids'>los</type>")).isEqualTo(FilterResult.PASS);
        assertThat(result(filter, "<type xmlns:b='urn:other'>b:los</type>")).isEqualTo(FilterResult.DROP);
        assertThat(result(filter, "<type xmlns:b='urn:ids'>b:lof</type>")).isEqualTo(FilterResult.DROP);
    }

    @Test
    void filtersSeeNeitherTheWrapperNorTheEventTime() {
        assertThat(passed(xpath("//*[local-name()='eventTime' or local-name()='notification']")))
                .isEmpty();
        assertThat(passedBySubtree("<eventTime/><notification/>")).isEmpty();
        assertThat(passed(xpath("count(/node()) = 2 and string(/) = 'fault4'"))).containsExactly(3);
        assertThat(result(xpath("/e:event/e:eventTime"), event("<eventTime/>"))).isEqualTo(FilterResult.PASS);
    }

    @Test
    void anXPathResultConvertsToABoolean() {
        assertThat(passed(xpath("/e:event[e:class='fault' and (e:severity='major' or e:severity='minor')]")))
                .containsExactly(0);
        assertThat(passed(xpath("count(//e:state)"))).containsExactly(2);
        assertThat(passed(xpath("string(//@slot)"))).containsExactly(2);
        assertThat(passed(xpath("/f:seq > 3"))).containsExactly(3);
        assertThat(passed(xpath("0 div 0"))).isEmpty();
    }

    @Test
    void anXPathNameWithoutPrefixIsInNoNamespace() {
        assertThat(passed(Filter.xpath("/event", Map.of("", "urn:e")))).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/e:event/e:text = 'a<b&c' and count(/e:event/e:text/text()) = 1",
                "/e:event[current()/e:event/e:n = 2]",
                "bit-is-set(//e:flags, 'up') and not(bit-is-set(//e:flags, 'u'))",
                "not(bit-is-set(//e:absent, 'up'))",
                "re-match(//e:flags, '\\w+\\s+up') and not(re-match(//e:flags, 'up'))",
                "re-match('ab', concat('a', '.'))",
                "//e:n > false() and not(//e:n < true()) and //e:absent < true()",
                "count(//e:*/following-sibling::node()[1]) = 2",
                "string-length('\uD83D\uDE00') = 1 and substring('\uD83D\uDE00ab', 2, 1) = 'a'",
                "substring('12345', 1.5, 2.6) = '234' and substring('12345', -42, 1 div 0) = '12345'",
                "substring('12345', 0 div 0, 3) = '' and substring('12345', -1 div 0, 1 div 0) = ''",
                "1 div round(-0.2) < 0 and round(2.5) = 3 and round(-2.5) = -2",
                "round(100000000000000000000) = 100000000000000000000",
                "/e:event/namespace::*[name() = ''] = 'urn:e' and count(/e:event/namespace::*) = 2",
                "count(/e:event/@*/following::*) = 3 and not(/e:event/@*/preceding-sibling::node())",
                "//e:n[lang('de')] and /e:event/@xml:lang",
                "not(/e:event/parent::*) and /e:event/.. and not(id('x'))",
                "'-0.0' >= 0 and not(-0 < 0)",
                "position() = 1 and last() = 1"
            })
    void xpathMeansWhatItsSpecificationsSay(String expression) {
        String content = "<event xmlns='urn:e' xml:lang='de-CH'><text>a<![CDATA[<b]]>&amp;c</text><n>2</n>"
                + "<flags>running  up</flags></event>";
        assertThat(result(xpath(expression), content)).isEqualTo(FilterResult.PASS);
        assertThat(result(xpath("not(" + expression + ")"), content)).isEqualTo(FilterResult.DROP);
    }
}
