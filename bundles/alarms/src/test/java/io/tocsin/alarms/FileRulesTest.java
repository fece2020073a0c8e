package io.tocsin.alarms;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.config.ConfigException;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class FileRulesTest extends NodeTestBase {
    @Test
    void aNewRuleAppliesToThePastAndAnnouncesOnlyWhatIsActive() {
        card("A", "down");
        card("B", "down");
        Instant bothDown = node.clock.now;
        card("A", "up");
        node.settle();
        cardRule("'major'");
        assertThat(node.changes()).containsExactly("B major");
        assertThat(node.row("B").type()).isEqualTo("card");
        assertThat(TestNode.describe(node.alarms.at(bothDown))).containsExactly("A major", "B major");
    }

    @Test
    void anEditedRuleAnnouncesTheDifferenceAndARemovedOneClears() {
        cardRule("'major'");
        node.settle();
        card("A", "down");
        raise("eth0", "minor");
        node.admin().acknowledge(node.row("A").id()).join();
        cardRule("'critical'");
        assertThat(node.row("A").acknowledgedBy()).contains("ada");
        node.rule("card");
        assertThat(node.changes()).containsExactly("A major", "eth0 minor", "A critical", "A cleared");
    }

    @Test
    void aWrongFileKeepsItsLastGoodRuleEvenAcrossARestart() {
        cardRule("'major'");
        card("A", "down");
        node.settle();
        cardRule("major");
        node.stop();
        node.start();
        card("B", "down");
        assertThat(node.changes()).containsExactly("A major", "B major");
        assertThat(node.problems.all())
                .singleElement()
                .asString()
                .contains("severity: is an XPath expression, so a constant needs single quotes: 'major'");
    }

    @Test
    void wrongExpressionsAreNamed() {
        Map.of("severity", "'severe'", "cleared", "'false'", "resource", "/q:card", "text", "concat(")
                .forEach((key, value) -> {
                    node.rule("wrong", key, value);
                    assertThat(node.problems.all())
                            .singleElement()
                            .asString()
                            .contains("io.tocsin.alarm-wrong.cfg: " + key + ": ");
                });
    }

    @Test
    void oneRuleCanClearWhatAnotherRaised() {
        node.send("r1", "<down xmlns='urn:test'><port>1</port></down>");
        node.send("r1", "<down xmlns='urn:test'><port>2</port></down>");
        node.send("r1", "<up xmlns='urn:test'><port>1</port></up>");
        node.rule(
                "down",
                "namespace.t",
                "urn:test",
                "subtree",
                "<down xmlns='urn:test'/>",
                "resource",
                "//t:port",
                "type",
                "'Störung'");
        assertThat(node.table()).containsExactly("1 indeterminate", "2 indeterminate");
        node.rule(
                "up",
                "namespace.t",
                "urn:test",
                "xpath",
                "/t:up",
                "resource",
                "//t:port",
                "type",
                "'Störung'",
                "cleared",
                "true()");
        assertThat(node.table()).containsExactly("2 indeterminate");
        assertThat(node.row("2").type()).isEqualTo("Störung");
    }

    @Test
    void vendorsSeveritiesAndPrefixesAreUnderstood() {
        node.rule(
                "onf",
                "sources",
                "r*",
                "namespace.t",
                "urn:test",
                "xpath",
                "/t:fault",
                "resource",
                "//t:at",
                "severity",
                "//t:level");
        String fault =
                "<fault xmlns='urn:test'><at xmlns:%1$s='urn:x:yang:core'>/%1$s:ltp[%1$s:id='%2$d']</at><level>%3$s</level></fault>";
        node.send("r1", fault.formatted("a", 1, "t:LEVEL_TYPE_MAJOR"));
        node.send("r1", fault.formatted("a", 2, "Minor"));
        node.send("r1", fault.formatted("a", 3, "unheard of"));
        node.send("other", fault.formatted("a", 4, "major"));
        node.send("r1", fault.formatted("b", 2, "non-alarmed"));
        assertThat(node.table()).containsExactly("/core:ltp[id='1'] major", "/core:ltp[id='3'] indeterminate");
    }

    @Test
    void aRuleCanBeTriedWithoutAnyEffect() throws ConfigException {
        card("A", "down");
        raise("eth0", "minor");
        node.settle();
        List<AlarmRow> tried = node.alarms.tryRule(
                Map.of("namespace.t", "urn:test", "xpath", "/t:card", "resource", "//t:name"), "card");
        assertThat(TestNode.describe(tried)).containsExactly("A indeterminate");
        assertThat(node.changes()).containsExactly("eth0 minor");
    }

    @Test
    void anEditedRuleKeepsItsAlarmsThatAreOlderThanTheLog() throws IOException {
        cardRule("'major'");
        card("A", "down");
        card("B", "down");
        raise("eth0", "minor");
        node.settle();
        node.expireLog();
        card("B", "up");
        node.settle();
        cardRule("'critical'");
        assertThat(node.table()).containsExactly("A critical", "eth0 minor");
        assertThat(node.changes()).containsExactly("B cleared", "A critical");
    }
}
