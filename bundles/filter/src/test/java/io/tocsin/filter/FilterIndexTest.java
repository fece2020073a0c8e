package io.tocsin.filter;

import static io.tocsin.filter.FilterFixtures.ENGINE;
import static io.tocsin.filter.FilterFixtures.event;
import static io.tocsin.filter.FilterFixtures.notification;
import static io.tocsin.filter.FilterFixtures.xpath;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Filter;
import io.tocsin.filter.match.KeyIndex;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterIndex;
import io.tocsin.internal.filter.FilterInput;
import io.tocsin.internal.filter.FilterResult;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FilterIndexTest {
    private static <T> Map<T, FilterResult> matches(FilterIndex<T> index, FilterInput event) {
        Map<T, FilterResult> matches = new HashMap<>();
        index.match(
                event,
                (target, result) -> assertThat(matches.put(target, result)).isNull());
        return matches;
    }

    @Property(tries = 100, seed = "10000", shrinking = ShrinkingMode.OFF)
    void reportsWhatTestingEachFilterWouldWhileFiltersComeAndGo(@ForAll long seed) {
        RandomInputs inputs = new RandomInputs(seed);
        Random random = new Random(seed);
        FilterIndex<CompiledFilter> index = ENGINE.newIndex();
        List<CompiledFilter> present = new ArrayList<>();
        for (int round = 0; round < 80; round++) {
            if (!present.isEmpty() && random.nextInt(4) == 0) {
                index.remove(present.remove(random.nextInt(present.size())));
            } else {
                boolean duplicate = !present.isEmpty() && random.nextInt(8) == 0;
                CompiledFilter filter =
                        ENGINE.compile(duplicate ? present.get(0).definition() : inputs.filter());
                present.add(filter);
                index.add(filter, filter);
            }
            FilterInput event = ENGINE.candidate(notification(inputs.content()));
            Map<CompiledFilter, FilterResult> expected = new HashMap<>();
            present.forEach(filter -> expected.put(filter, filter.test(event)));
            expected.values().removeIf(FilterResult.DROP::equals);
            assertThat(matches(index, event)).isEqualTo(expected);
        }
        present.forEach(index::remove);
        assertThat(index.isEmpty()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/e:type#",
                "/e:event[e:class='fault' and e:port='#']",
                "/e:event[e:class='fault' or e:class='state'][e:port=#]",
                "/e:event/e:port='#' and contains(/e:event/e:class, 'au')",
                "//e:port[.='#']",
                "/*[@id='#']",
                "<type# xmlns='urn:e'/>",
                "<other xmlns='urn:#'/>",
                "<event><class>fault</class><port>#</port></event>",
                "<event><kind xmlns:k='urn:e'>k:kind#</kind></event>"
            })
    void ofManyFiltersOnlyThoseThatFitAreTested(String shape) {
        KeyIndex<Integer> index = new KeyIndex<>();
        for (int i = 0; i < 300; i++) {
            String text = shape.replace("#", String.valueOf(i));
            Filter filter = text.startsWith("<") ? Filter.subtree(text) : xpath(text);
            index.add(i, ((BoundedFilter) ENGINE.compile(filter)).requiredKeys());
        }
        ParsedEvent event = (ParsedEvent) ENGINE.candidate(notification(
                "<event xmlns='urn:e' id='42'><class>fault</class><port>42</port><kind>kind42</kind></event>"
                        + "<type42 xmlns='urn:e'/><other xmlns='urn:42'/>"));
        List<Integer> tested = new ArrayList<>();
        index.find(event.root(), event.newBudget(), tested::add);
        assertThat(tested).containsExactly(42);
    }

    @Test
    void targetsAreToldApartByIdentityAndMayLeaveWhenTheyAreReported() {
        FilterIndex<List<String>> index = ENGINE.newIndex();
        index.add(new ArrayList<>(), ENGINE.compile(xpath("/e:event")));
        index.add(new ArrayList<>(), ENGINE.compile(xpath("/e:event")));
        List<FilterResult> reported = new ArrayList<>();
        index.match(ENGINE.candidate(notification(event(""))), (target, result) -> {
            reported.add(result);
            index.remove(target);
        });
        assertThat(reported).containsExactly(FilterResult.PASS, FilterResult.PASS);
        assertThat(index.isEmpty()).isTrue();
    }

    @Test
    void aFilterThatRunsOutOfWorkTakesNoneFromTheOthers() {
        FilterIndex<String> index = ENGINE.newIndex();
        index.add("costly", ENGINE.compile(xpath("//*[count(//*[count(//*) = 0]) = 1]")));
        index.add("cheap", ENGINE.compile(xpath("//e:a")));
        assertThat(matches(index, ENGINE.candidate(notification(event("<a/>".repeat(200))))))
                .isEqualTo(Map.of("costly", FilterResult.UNDECIDED, "cheap", FilterResult.PASS));
    }
}
