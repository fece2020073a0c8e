package io.tocsin.internal.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ElementValuesTest {
    private static final byte[] EVENT = """
            <notification xmlns="urn:ietf:params:xml:ns:netconf:notification:1.0">
              <eventTime>2025-03-01T10:00:00Z</eventTime>
              <e:alarm xmlns:e="urn:example">
                <e:name> Köln &amp; <![CDATA[<b>]]> </e:name>
                <e:card><e:name>one</e:name></e:card>
                <e:card><e:name>two</e:name><e:spare/></e:card>
              </e:alarm>
            </notification>""".getBytes(StandardCharsets.UTF_8);

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "name | [Köln & <b>, one, two]",
                "card/name | [one, two]",
                "/alarm/name | [Köln & <b>]",
                "/name | []",
                "eventTime | []",
                "notification | []"
            })
    void findsTrimmedTextByLocalNames(String path, String values) {
        assertThat(ElementValues.at(path, EVENT)).hasToString(values);
    }

    @Test
    void anEmptyElementHasAnEmptyValue() {
        assertThat(ElementValues.at("spare", EVENT)).containsExactly("");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "e:name", "//name", "card[1]", "card/"})
    void refusesWhatLooksLikeXPath(String path) {
        assertThatThrownBy(() -> ElementValues.at(path, EVENT)).hasMessageContaining("not a path of local names");
    }
}
