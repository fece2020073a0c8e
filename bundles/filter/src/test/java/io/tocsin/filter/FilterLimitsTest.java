package io.tocsin.filter;

import static io.tocsin.filter.FilterFixtures.ENGINE;
import static io.tocsin.filter.FilterFixtures.event;
import static io.tocsin.filter.FilterFixtures.notification;
import static io.tocsin.filter.FilterFixtures.result;
import static io.tocsin.filter.FilterFixtures.xpath;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.api.Filter;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.internal.filter.CompiledFilter;
import io.tocsin.internal.filter.FilterResult;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FilterLimitsTest {
    @Test
    void sizeIsCountedInUtf8() {
        assertThat(result(xpath("'" + "a".repeat(65_534) + "'"), event(""))).isEqualTo(FilterResult.PASS);
        assertThatThrownBy(() -> ENGINE.compile(xpath("'" + "é".repeat(32_768) + "'")))
                .hasMessageContaining("limit of 64KiB (max.size in io.tocsin.filtering.cfg)");
    }

    @Test
    void nestingIsAllowedUpToTheLimit() {
        String deepest = "<a>".repeat(256) + "</a>".repeat(256);
        assertThat(result(Filter.subtree(deepest), deepest)).isEqualTo(FilterResult.PASS);
        assertThatThrownBy(() -> ENGINE.compile(Filter.subtree("<a>" + deepest + "</a>")))
                .hasMessageContaining("limit of 256");
        String calls = "not(".repeat(256) + "1" + ")".repeat(256);
        assertThat(result(xpath(calls), event(""))).isEqualTo(FilterResult.PASS);
        assertThatThrownBy(() -> ENGINE.compile(xpath("(" + calls + ")"))).hasMessageContaining("limit of 256");
    }

    @ParameterizedTest
    @ValueSource(strings = {"0 or ", "1 and ", "1+", "1+1-", "1=", "/*|", "--", "./"})
    void aChainAsLongAsTheSizeAllowsIsEvaluated(String link) {
        String chain = link.repeat(65_000 / link.length()) + "*";
        assertThat(result(xpath(chain), event("1"))).isEqualTo(FilterResult.PASS);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "//*[//*[//*[//*[. = 'none']]]]",
                "//*/following::*/preceding::*/following::none",
                "//e:a = //e:b",
                "//*[contains(/, concat(/, 'x'))]",
                "//*[translate(/, 'x', 'y') = '']",
                "re-match(/, '(.*x){30}y')"
            })
    void aCostlyFilterIsKnownAsSuchAndGivesUp(String expression) {
        assertThat(ENGINE.compile(xpath(expression)).isCostly()).isTrue();
        assertThat(result(xpath(expression), event("<a>x</a><b>z</b>".repeat(1000))))
                .isEqualTo(FilterResult.UNDECIDED);
    }

    @Test
    void operatorsInAPredicateCostWorkToo() {
        assertThat(result(xpath("//*[" + "1+".repeat(5000) + "1 = 0]"), event("<a/>".repeat(1000))))
                .isEqualTo(FilterResult.UNDECIDED);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "//e:last",
                "/e:event[e:a != 'x' or e:last]",
                "//*[starts-with(local-name(), 'las')]",
                "count(/e:event/e:a | /e:event/e:last) > 1"
            })
    void aCheapFilterReadsALargeEventToItsEnd(String expression) {
        assertThat(ENGINE.compile(xpath(expression)).isCostly()).isFalse();
        assertThat(result(xpath(expression), event("<a>x</a>".repeat(200_000) + "<last/>")))
                .isEqualTo(FilterResult.PASS);
    }

    @Test
    void newLimitsApplyToFiltersCompiledBefore() throws ConfigException {
        DefaultFilterEngine engine = new DefaultFilterEngine();
        CompiledFilter filter = engine.compile(xpath("//e:last"));
        byte[] event = notification(event("<a/>".repeat(50) + "<last/>"));
        assertThat(filter.test(engine.candidate(event))).isEqualTo(FilterResult.PASS);
        engine.configure(FilterLimits.KIND.read("", Map.of("max.work", "20")));
        assertThat(filter.test(engine.candidate(event))).isEqualTo(FilterResult.UNDECIDED);
        engine.configure(FilterLimits.KIND.read("", Map.of("max.nodes", "20")));
        assertThat(filter.test(engine.candidate(event))).isEqualTo(FilterResult.UNDECIDED);
    }

    @Test
    void aWrongConfigurationIsReportedAndKeepsTheLimitsBeforeIt() {
        ConfigProblems problems = new ConfigProblems();
        ConfigFiles files = new ConfigFiles(problems, Runnable::run);
        ConfigFile file = new ConfigFile(FilteringConfig.PID, "");
        files.load(List.of(ConfigDefinition.of(file, Map.of("max.depth", "1"))), Set.of());
        DefaultFilterEngine engine = new DefaultFilterEngine(files);
        files.load(List.of(ConfigDefinition.of(file, Map.of("max.dept", "9"))), Set.of());
        assertThat(problems.all())
                .singleElement()
                .asString()
                .contains("io.tocsin.filtering.cfg", "max.dept", "max.depth");
        assertThatThrownBy(() -> engine.compile(xpath("((1))"))).hasMessageContaining("limit of 1");
        files.load(List.of(), Set.of());
        assertThat(problems.all()).isEmpty();
    }
}
