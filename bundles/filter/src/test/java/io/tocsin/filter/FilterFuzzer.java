package io.tocsin.filter;

import static io.tocsin.filter.FilterFixtures.ENGINE;

import io.tocsin.api.Filter;
import io.tocsin.api.RefusedException;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterIndex;
import io.tocsin.internal.filter.FilterInput;
import io.tocsin.internal.filter.FilterResult;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/**
 * Fuzzes the filter engine. The input is a filter, then a line feed, then the content of an event. Only refusals may be
 * thrown, and the fast path, the index and Jaxen must all give the same result.
 */
public final class FilterFuzzer {
    private static final String CONTENT = FilterFixtures.event("<a b='1'>x</a><!--c--><b><a>2</a><?p i?></b>");
    private static final CompiledFilter MATCHES_NOTHING = ENGINE.compile(Filter.subtree(""));

    private FilterFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        String[] parts = new String(data, StandardCharsets.UTF_8).split("\n", 2);
        String content = parts.length > 1 ? parts[1] : CONTENT;
        try {
            boolean subtree = parts[0].startsWith("<");
            CompiledFilter filter = ENGINE.compile(subtree ? Filter.subtree(parts[0]) : FilterFixtures.xpath(parts[0]));
            FilterInput event = ENGINE.candidate(FilterFixtures.notification(content));
            FilterResult result = filter.test(event);
            assertAgreement("the index", result, throughIndex(filter, event));
            if (!subtree) {
                assertAgreement(
                        "Jaxen",
                        result,
                        ENGINE.compile(FilterFixtures.xpath("boolean(" + parts[0] + ")"))
                                .test(event));
            }
            filter.select(Xml.parse("<data>" + content + "</data>"), entry -> List.of("a"));
        } catch (RefusedException | XmlException refusal) {
            if (refusal.getMessage().chars().anyMatch(Character::isISOControl)) {
                throw new AssertionError("a refusal has control characters", refusal);
            }
        }
    }

    private static FilterResult throughIndex(CompiledFilter filter, FilterInput event) {
        FilterIndex<CompiledFilter> index = ENGINE.newIndex();
        index.add(MATCHES_NOTHING, MATCHES_NOTHING);
        index.add(filter, filter);
        List<FilterResult> reported = new ArrayList<>(List.of(FilterResult.DROP));
        index.match(event, (target, result) -> reported.set(0, result));
        return reported.get(0);
    }

    private static void assertAgreement(String other, FilterResult expected, FilterResult actual) {
        if (expected != actual && expected != FilterResult.UNDECIDED && actual != FilterResult.UNDECIDED) {
            throw new AssertionError("the filter says " + expected + ", but " + other + " says " + actual);
        }
    }
}
