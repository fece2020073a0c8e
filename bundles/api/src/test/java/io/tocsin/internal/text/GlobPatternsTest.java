package io.tocsin.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;

class GlobPatternsTest {
    private static final List<String> NAMES = IntStream.range(1, 1 << 9)
            .mapToObj(bits ->
                    Integer.toBinaryString(bits).substring(1).replace('0', 'a').replace('1', 'b'))
            .toList();

    @Property(seed = "1", tries = 3000)
    void matchingAgreesWithARegularExpression(
            @ForAll @Chars({'a', 'b', '*'}) @StringLength(max = 7) String glob,
            @ForAll @Chars({'a', 'b'}) @StringLength(max = 7) String name) {
        assertThat(GlobPatterns.matches(glob, name)).isEqualTo(name.matches(glob.replace("*", ".*")));
    }

    @Property(seed = "1")
    void twoOverlapWhenSomeNameMatchesBoth(
            @ForAll @Chars({'a', 'b', '*'}) @StringLength(max = 4) String one,
            @ForAll @Chars({'a', 'b', '*'}) @StringLength(max = 4) String other) {
        assertThat(GlobPatterns.overlap(one, other))
                .isEqualTo(NAMES.stream()
                        .anyMatch(name -> GlobPatterns.matches(one, name) && GlobPatterns.matches(other, name)));
    }
}
