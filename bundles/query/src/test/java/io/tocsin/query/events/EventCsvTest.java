package io.tocsin.query.events;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EventCsvTest {
    @ParameterizedTest
    @ValueSource(strings = {"=1+1", "+1", "-1+1", "@SUM(A1)", "  =1", "\u00A0=1", "\uFF1D1"})
    void noCellIsAFormula(String value) {
        assertThat(CsvRows.of(value).replace("\"", "")).isEqualTo("'" + value + "\r\n");
    }

    @Test
    void quotesAsRfc4180SaysAndKeepsARowOnOneLine() {
        assertThat(CsvRows.of("a,b", "say\"hi\"", "", "\t=1\r\n\u001b"))
                .isEqualTo("\"a,b\",\"say\"\"hi\"\"\",,\\t=1\\r\\n\\u001b\r\n");
    }

    @Test
    void anEventHasColumnsForItsSeverityAndTextAndOneForAllValues() {
        assertThat(EventCsv.headings()
                        + EventCsv.row(TestEvent.of(
                                "<e><id>1</id><alarm-text>Fan 2</alarm-text><severity>major</severity></e>")))
                .isEqualTo(
                        "eventTime,source,type,severity,text,values,receivedTime,position\r\n"
                                + "2026-03-01T12:00:00Z,edge-1,e,major,\"Fan 2\",\"severity=major id=1 alarm-text=\"\"Fan 2\"\"\",2026-03-01T12:00:00Z,1-1\r\n");
    }
}
