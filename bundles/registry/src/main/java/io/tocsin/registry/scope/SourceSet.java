package io.tocsin.registry.scope;

import io.tocsin.internal.text.GlobPatterns;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A set of sources, given by names and globs. */
public final class SourceSet {
    private final Set<String> names;
    private final List<String> patterns;
    private final boolean all;

    private SourceSet(Set<String> names, List<String> patterns) {
        this.names = names;
        this.patterns = patterns;
        this.all = patterns.contains("*");
    }

    public static SourceSet matching(List<String> globs) {
        return new SourceSet(
                globs.stream().filter(GlobPatterns::isLiteral).collect(Collectors.toUnmodifiableSet()),
                globs.stream().filter(glob -> !GlobPatterns.isLiteral(glob)).toList());
    }

    /** Returns the set of exactly one source, even if its name has a star. */
    public static SourceSet only(String name) {
        return new SourceSet(Set.of(name), List.of());
    }

    public boolean contains(String source) {
        if (all || names.contains(source)) {
            return true;
        }
        for (String pattern : patterns) {
            if (GlobPatterns.matches(pattern, source)) {
                return true;
            }
        }
        return false;
    }

    /** Returns every member, or nothing if the set has a pattern and so cannot be listed. */
    public Optional<Set<String>> enumerated() {
        return patterns.isEmpty() ? Optional.of(names) : Optional.empty();
    }

    boolean overlaps(SourceSet other) {
        if (isLongerListThan(other)) {
            return other.overlaps(this);
        }
        return names.stream().anyMatch(other::contains)
                || (!patterns.isEmpty() && other.names.stream().anyMatch(this::contains))
                || patterns.stream()
                        .anyMatch(
                                mine -> other.patterns.stream().anyMatch(theirs -> GlobPatterns.overlap(mine, theirs)));
    }

    /**
     * Returns the names and patterns that lie wholly in {@code other}. A pattern is tested as if it were a name, so its
     * star is matched only by a star.
     */
    Stream<String> globsWithin(SourceSet other) {
        return isLongerListThan(other) ? other.globs().filter(this::contains) : globs().filter(other::contains);
    }

    /** A label can choose thousands of names, so two lists of names are compared by going through the shorter one. */
    private boolean isLongerListThan(SourceSet other) {
        return patterns.isEmpty() && other.patterns.isEmpty() && names.size() > other.names.size();
    }

    Stream<String> globs() {
        return Stream.concat(names.stream(), patterns.stream());
    }
}
