package io.tocsin.filter;

import io.tocsin.api.Filter;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.filter.FilterResult;
import java.nio.charset.StandardCharsets;
import java.util.Map;

/** Helps tests to write events and filters briefly, and to test one against the other. */
public final class FilterFixtures {
    public static final Map<String, String> PREFIXES = Map.of("e", "urn:e", "f", "urn:f");
    public static final FilterEngine ENGINE = new DefaultFilterEngine();

    private FilterFixtures() {}

    public static byte[] notification(String content) {
        return ("<notification xmlns='urn:ietf:params:xml:ns:netconf:notification:1.0'>\n"
                        + "<eventTime>2024-05-06T07:08:09Z</eventTime>\n" + content + "\n</notification>")
                .getBytes(StandardCharsets.UTF_8);
    }

    public static String event(String children) {
        return "<event xmlns='urn:e'>" + children + "</event>";
    }

    public static Filter xpath(String expression) {
        return Filter.xpath(expression, PREFIXES);
    }

    public static FilterResult result(Filter filter, String content) {
        return ENGINE.compile(filter).test(ENGINE.candidate(notification(content)));
    }
}
