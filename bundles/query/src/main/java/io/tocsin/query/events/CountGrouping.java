package io.tocsin.query.events;

import io.tocsin.api.Event;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * What events are counted by.
 *
 * @param name what a key is, for headings
 * @param keys gives the distinct keys of an event, whose text is what users see; none if it lacks the leaf
 * @param byTime whether the keys are instants
 */
record CountGrouping(String name, Function<Event, Collection<?>> keys, boolean byTime) {
    private static final String LEAF_PREFIX = "leaf:";

    static CountGrouping parse(QueryOptions options) {
        Optional<String> given = options.value("by");
        if (given.isEmpty()) {
            return new CountGrouping("", event -> List.of("total"), false);
        }
        String by = given.get();
        return switch (by) {
            case "source" -> new CountGrouping(by, event -> List.of(event.source()), false);
            case "type" -> new CountGrouping(by, event -> List.of(EventTypes.nameOf(event)), false);
            case "minute" -> ofTime(by, ChronoUnit.MINUTES);
            case "hour" -> ofTime(by, ChronoUnit.HOURS);
            case "day" -> ofTime(by, ChronoUnit.DAYS);
            default -> {
                String leaf = by.startsWith(LEAF_PREFIX) ? by.substring(LEAF_PREFIX.length()) : by;
                EventMatcher.requireLocalName(options, "by", by, leaf);
                yield ofLeaf(leaf);
            }
        };
    }

    private static CountGrouping ofTime(String name, ChronoUnit unit) {
        return new CountGrouping(name, event -> List.of(event.eventTime().truncatedTo(unit)), true);
    }

    private static CountGrouping ofLeaf(String leaf) {
        TextPrefilter prefilter = new TextPrefilter(leaf);
        return new CountGrouping(
                leaf,
                event -> prefilter.mayOccurIn(EventValues.bytes(event)) ? valuesOf(leaf, event) : Set.of(),
                false);
    }

    private static Set<String> valuesOf(String leaf, Event event) {
        Set<String> values = new HashSet<>();
        EventValues.read(event, (name, value, atTop) -> {
            if (name.equals(leaf)) {
                values.add(value);
            }
            return values.size() <= EventCounter.MAX_KEYS;
        });
        return values;
    }
}
