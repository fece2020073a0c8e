package io.tocsin.filter;

import static io.tocsin.filter.Examples.ENGINE;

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

/** Takes a filter and, after a line feed, an event's content. Only refusals may be thrown, and all paths must agree. */
public final class FilterFuzzer {
    private static final String CONTENT = Examples.event("<a b='1'>x</a><!--c--><b><a>2</a><?p i?></b>");
    private static final CompiledFilter NEVER = ENGINE.compile(Filter.subtree(""));

    private FilterFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) {
        String[] parts = new String(data, StandardCharsets.UTF_8).split("\n", 2);
        String content = parts.length > 1 ? parts[1] : CONTENT;
        try {
            boolean subtree = parts[0].startsWith("<");
            CompiledFilter filter = ENGINE.compile(subtree ? Filter.subtree(parts[0]) : Examples.xpath(parts[0]));
            FilterInput event = ENGINE.candidate(Examples.notification(content));
            FilterResult verdict = filter.test(event);
            agree("the index", verdict, throughIndex(filter, event));
            if (!subtree) {
                agree(
                        "Jaxen",
                        verdict,
                        ENGINE.compile(Examples.xpath("boolean(" + parts[0] + ")"))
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
        index.add(NEVER, NEVER);
        index.add(filter, filter);
        List<FilterResult> reported = new ArrayList<>(List.of(FilterResult.DROP));
        index.match(event, (target, verdict) -> reported.set(0, verdict));
        return reported.get(0);
    }

    private static void agree(String other, FilterResult ours, FilterResult theirs) {
        if (ours != theirs && ours != FilterResult.UNDECIDED && theirs != FilterResult.UNDECIDED) {
            throw new AssertionError("the filter says " + ours + ", but " + other + " says " + theirs);
        }
    }
}
