package io.tocsin.query.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.query.QueryException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EventQueryTest {
    private static final Instant NOW = Instant.parse("2026-03-01T12:00:00Z");

    @ParameterizedTest
    @CsvSource({
        "1h30m, 2026-03-01T10:30:00Z",
        "1h 30m ago, 2026-03-01T10:30:00Z",
        "-1.5H, 2026-03-01T10:30:00Z",
        "1w, 2026-02-22T12:00:00Z",
        "500ms, 2026-03-01T11:59:59.500Z",
        "0, 2026-03-01T12:00:00Z",
        "03:00, 2026-03-01T03:00:00Z",
        "3:00:15Z, 2026-03-01T03:00:15Z",
        "12:00, 2026-03-01T12:00:00Z",
        "23:00, 2026-02-28T23:00:00Z",
        "01:00+14:00, 2026-03-01T11:00:00Z",
        "23:30-12:00, 2026-03-01T11:30:00Z",
        "2026-01-31, 2026-01-31T00:00:00Z",
        "2026-01-31 08:30, 2026-01-31T08:30:00Z",
        "2026-01-31T08:30+01:00, 2026-01-31T07:30:00Z",
        "today, 2026-03-01T00:00:00Z",
        "Yesterday 18:00, 2026-02-28T18:00:00Z"
    })
    void readsTimesAsPeopleWriteThem(String typed, Instant meant) {
        assertThat(parse(EventQuery.Mode.REPLAY, "since=" + typed).since).contains(meant);
    }

    @ParameterizedTest
    @CsvSource({
        "REPLAY, until=2026-02-27, 2026-02-27T23:59:59.999999999Z",
        "REPLAY, until=13:00, 2026-02-28T13:00:00Z",
        "REPLAY, since=11:00&until=13:00, 2026-03-01T13:00:00Z",
        "REPLAY, since=23:00&until=01:00, 2026-03-01T01:00:00Z",
        "REPLAY, since=2026-01-31&until=04:00, 2026-01-31T04:00:00Z",
        "REPLAY, since=1w&until=04:00, 2026-03-01T04:00:00Z",
        "FOLLOW, last=5&until=18:00, 2026-03-01T18:00:00Z",
        "FOLLOW, after=1-1&until=18:00, 2026-03-01T18:00:00Z",
        "FOLLOW, until=04:00, 2026-03-02T04:00:00Z"
    })
    void anEndFollowsItsStart(EventQuery.Mode mode, String options, Instant meant) {
        assertThat(parse(mode, options).request.stopTime()).contains(meant);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "10",
                "1h30",
                "1y",
                "1.2.3h",
                "24:00",
                "03:60",
                "2026-02-30",
                "31.1.2026",
                "99999999999w",
                "yesterdayish"
            })
    void refusesWhatIsNoTime(String typed) {
        assertThatThrownBy(() -> parse(EventQuery.Mode.REPLAY, "since=" + typed))
                .hasMessageStartingWith("since: \"" + typed + "\" is neither");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            sinse=1h       | there is no option "sinse"; the options are stream, since,
            last=1&last=2  | last is given more than once
            last=-1        | last: "-1" is not a whole number of 1 or more
            match=         | match needs a value
            where=severity | where: "severity" is not LEAF=VALUE
            where=a:b=c    | with no prefix, namespace or path
            type={urn:a}b  | with no prefix, namespace or path
            before=1-1     | before is only for stored events
            """)
    void namesTheOptionThatIsWrong(String options, String message) {
        assertThatThrownBy(() -> parse(EventQuery.Mode.FOLLOW, options))
                .isInstanceOf(QueryException.class)
                .hasMessageContaining(message);
    }

    private static EventQuery parse(EventQuery.Mode mode, String options) {
        Map<String, List<String>> given = Stream.of(options.split("&", -1))
                .map(option -> option.split("=", 2))
                .collect(Collectors.groupingBy(
                        parts -> parts[0], Collectors.mapping(parts -> parts[1], Collectors.toList())));
        return EventQuery.parse(mode, new QueryOptions(given, ""), NOW);
    }
}
