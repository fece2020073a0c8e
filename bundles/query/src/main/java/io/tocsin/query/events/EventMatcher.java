package io.tocsin.query.events;

import io.tocsin.api.Event;
import io.tocsin.internal.text.GlobPatterns;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.regex.Pattern;

/**
 * Tests events against the options {@code source}, {@code type}, {@code match} and {@code where}. An event needs one of
 * the sources, one of the types, and all of the texts and leaves. It is parsed only if a byte search cannot rule it out.
 */
final class EventMatcher {
    private static final Pattern LOCAL_NAME = Pattern.compile("[\\p{L}_][\\p{L}\\p{M}\\p{N}_.-]*");

    private final List<String> sources;
    private final List<String> types;

    /** Each of these must hold for the name and the text of some value. */
    private final List<BiPredicate<String, String>> conditions = new ArrayList<>();

    private final List<TextPrefilter> prefilters = new ArrayList<>();

    EventMatcher(QueryOptions options) {
        sources = options.values("source");
        types = options.values("type");
        for (String type : types) {
            requireLocalName(options, "type", type, type.replace('*', 'x'));
        }
        for (String text : options.values("match")) {
            String wanted = TextPrefilter.foldCase(EventValues.collapse(text));
            conditions.add((name, value) -> TextPrefilter.foldCase(value).contains(wanted));
            prefilters.add(new TextPrefilter(wanted));
        }
        options.values("where").forEach(condition -> addLeafCondition(options, condition));
    }

    /** Refuses a name that no element can have, since a search for it would silently find nothing. */
    static void requireLocalName(QueryOptions options, String option, String given, String name) {
        if (!LOCAL_NAME.matcher(name).matches()) {
            throw options.wrongValue(option, given, "needs the name of an element, with no prefix, namespace or path");
        }
    }

    boolean includesSource(String source) {
        return sources.isEmpty() || matchesAny(sources, source);
    }

    /** Returns false if the event cannot match. This is cheap, and true proves nothing. */
    boolean mayMatch(Event event) {
        for (TextPrefilter prefilter : prefilters) {
            if (!prefilter.mayOccurIn(EventValues.bytes(event))) {
                return false;
            }
        }
        return types.isEmpty() || matchesAny(types, EventTypes.nameOf(event));
    }

    boolean matches(Event event) {
        return includesSource(event.source()) && mayMatch(event) && meetsConditions(event);
    }

    /** Tests the values by parsing the event. */
    boolean meetsConditions(Event event) {
        if (conditions.isEmpty()) {
            return true;
        }
        List<BiPredicate<String, String>> unmet = new ArrayList<>(conditions);
        EventValues.read(event, (name, value, atTop) -> {
            unmet.removeIf(condition -> condition.test(name, value));
            return !unmet.isEmpty();
        });
        return unmet.isEmpty();
    }

    private void addLeafCondition(QueryOptions options, String condition) {
        String[] parts = condition.split("=", 2);
        if (parts.length < 2) {
            throw options.wrongValue("where", condition, "is not LEAF=VALUE");
        }
        String leaf = parts[0].strip();
        requireLocalName(options, "where", condition, leaf);
        String wanted = EventValues.collapse(parts[1]);
        conditions.add((name, value) -> name.equals(leaf) && value.equals(wanted));
        prefilters.add(new TextPrefilter(wanted));
        prefilters.add(new TextPrefilter(leaf));
    }

    private static boolean matchesAny(List<String> globs, String name) {
        for (String glob : globs) {
            if (GlobPatterns.matches(glob, name)) {
                return true;
            }
        }
        return false;
    }
}
