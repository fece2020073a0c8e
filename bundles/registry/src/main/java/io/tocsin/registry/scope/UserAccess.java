package io.tocsin.registry.scope;

import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.filter.FilterInput;
import io.tocsin.internal.filter.FilterResult;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Says what one user may see, which is everything that any of the user's rules allows.
 *
 * @param rules the rules of the user's roles
 */
public record UserAccess(List<Rule> rules) {
    public static final UserAccess ALL =
            new UserAccess(List.of(new Rule(SourceSet.matching(List.of("*")), Optional.empty())));

    /** What one role may see. */
    public record Rule(SourceSet sources, Optional<CompiledFilter> filter) {}

    public boolean sees(String source) {
        return rules.stream().anyMatch(rule -> rule.sources().contains(source));
    }

    /** Returns whether the stream can hold an event for this user. */
    public boolean seesSomeOf(StreamScope stream) {
        return rules.stream().anyMatch(rule -> rule.sources().overlaps(stream.sources()));
    }

    public boolean seesAllOf(SourceSet sources) {
        return sources.globs()
                .allMatch(glob -> rules.stream()
                        .anyMatch(rule ->
                                rule.filter().isEmpty() && rule.sources().contains(glob)));
    }

    public boolean seesEverything() {
        return seesAllOf(ALL.rules.get(0).sources());
    }

    /** Describes a stream's sources by globs that reveal no source outside the rules. */
    public List<String> visibleGlobsOf(SourceSet sources) {
        return rules.stream()
                .flatMap(rule -> Stream.concat(
                        sources.globsWithin(rule.sources()), rule.sources().globsWithin(sources)))
                .distinct()
                .sorted()
                .toList();
    }

    /** Judges an alarm by the event that raised it. If that was too large to keep, it is empty and passes no filter. */
    public boolean seesAlarm(String source, byte[] raisingEvent, FilterEngine filters) {
        if (raisingEvent.length > 0) {
            return allows(source, filters.candidate(raisingEvent));
        }
        return rules.stream()
                .anyMatch(rule -> rule.filter().isEmpty() && rule.sources().contains(source));
    }

    /** A rule whose filter cannot decide allows nothing. */
    boolean allows(String source, FilterInput event) {
        for (Rule rule : rules) {
            if (rule.sources().contains(source)
                    && (rule.filter().isEmpty() || rule.filter().get().test(event) == FilterResult.PASS)) {
                return true;
            }
        }
        return false;
    }
}
