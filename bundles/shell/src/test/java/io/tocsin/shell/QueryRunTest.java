package io.tocsin.shell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tocsin.api.Event;
import io.tocsin.api.EventConsumer;
import io.tocsin.api.Filter;
import io.tocsin.api.Position;
import io.tocsin.api.Subscription;
import io.tocsin.query.events.CountQuery;
import io.tocsin.query.events.CountRun;
import io.tocsin.query.events.EventQuery;
import io.tocsin.query.events.QueryOptions;
import io.tocsin.query.events.QueryRun;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Runs queries against a real registry and log, as a face other than the shell would. */
class QueryRunTest extends ShellTestBase {
    private static final int EVENTS = 3000;

    @BeforeEach
    void publish() {
        IntStream.range(0, EVENTS).mapToObj(this::publish).toList().forEach(CompletableFuture::join);
    }

    private CompletableFuture<Position> publish(int n) {
        return shell.registry.publisher().publish("edge-" + n % 3, "<e><n>" + n + "</n><k>" + n % 700 + "</k></e>");
    }

    @Test
    void theLastMatchesAreTheEndOfTheWholeReplay() {
        shell.registry
                .rules()
                .put("edge", List.of("edge-1", "edge-2"), Optional.of(Filter.xpath("//n mod 2 = 0", Map.of())));
        for (String user : List.of("admin", "edge")) {
            for (String choice :
                    List.of("type=e", "source=edge-1", "where=k=6", "match=99", "xpath=//n < 300", "match=none")) {
                List<Integer> all = replay(user, choice).numbers();
                for (int last : List.of(1, 3, 255, 256, 257, 1000, 5000)) {
                    assertThat(replay(user, choice, "last=" + last).numbers())
                            .as("%s %s %d", user, choice, last)
                            .isEqualTo(all.subList(Math.max(0, all.size() - last), all.size()));
                }
            }
        }
        assertThat(replay("edge", "last=2").numbers()).containsExactly(2996, 2998);
        assertThat(shell.registry.unrestricted().subscriptions()).isEmpty();
    }

    @Test
    void theLastEventsAreFoundWithoutLookingAtTheOthers() {
        assertThat(replay("admin", "last=20").run.scanned()).isLessThan(300);
    }

    @Test
    void pagingBackGivesEachEventOnce() {
        List<Integer> seen = new ArrayList<>();
        for (Receiver page = replay("admin", "last=400"); !page.events.isEmpty(); ) {
            seen.addAll(0, page.numbers());
            page = replay("admin", "last=400", "before=" + page.events.get(0).position());
        }
        assertThat(seen).isEqualTo(range(0, EVENTS));
    }

    @Test
    void positionsAndALimitBoundTheLastEvents() {
        List<Event> events = replay("admin", "limit=10").events;
        String after = "after=" + events.get(2).position();
        String before = "before=" + events.get(7).position();
        assertThat(replay("admin", after, before).numbers()).isEqualTo(range(3, 7));
        assertThat(replay("admin", after, before, "last=100", "limit=2").numbers())
                .isEqualTo(range(3, 5));
    }

    @Test
    void followingGoesOnFromTheLastEventsWithNoSeam() {
        Receiver receiver = open("admin", EventQuery.Mode.FOLLOW, 2000, "last=600", "limit=3600");
        publish(EVENTS).join();
        receiver.run.resume();
        IntStream.range(EVENTS + 1, 2 * EVENTS).forEach(this::publish);
        assertThat(receiver.end.join()).isEqualTo(Subscription.End.COMPLETE);
        assertThat(receiver.numbers()).isEqualTo(range(EVENTS - 600, 2 * EVENTS));
    }

    @Test
    void aDeferredEventComesAgainAndAPauseLastsAcrossRanges() {
        AtomicBoolean declined = new AtomicBoolean();
        Receiver receiver = open("admin", EventQuery.Mode.REPLAY, Long.MAX_VALUE, "last=4", "limit=4", "where=k=6");
        receiver.takes = event -> {
            if (declined.getAndSet(!declined.get())) {
                receiver.run.pause();
                return true;
            }
            receiver.run.deferEvent();
            return false;
        };
        await().pollInterval(Duration.ofMillis(5)).forever().until(() -> {
            receiver.run.resume();
            return receiver.end.isDone();
        });
        assertThat(receiver.numbers()).containsExactly(706, 1406, 2106, 2806);
    }

    @Test
    void aSearchFailsAtItsLimitOfWork() {
        for (String choice : List.of("last=1", "limit=1")) {
            Receiver receiver = open("admin", EventQuery.Mode.REPLAY, 1000, choice, "match=none");
            receiver.run.resume();
            assertThat(receiver.end.join()).isEqualTo(Subscription.End.FAILED);
            assertThat(receiver.run.exceededScanLimit()).isTrue();
        }
        CountRun count = CountQuery.parse(options(), Shell.NOW).start(shell.node.unrestrictedView(), "test", 1000);
        assertThatThrownBy(count.result()::join).hasMessageContaining("more than 1,000 events");
        assertThat(shell.registry.unrestricted().subscriptions()).isEmpty();
    }

    @Test
    void aRuleThatIsWithdrawnEndsTheSearch() {
        shell.registry.rules().put("edge", List.of("edge-1"), Optional.empty());
        Receiver receiver = open("edge", EventQuery.Mode.REPLAY, Long.MAX_VALUE, "last=5");
        shell.registry.rules().remove("edge");
        receiver.run.resume();
        assertThat(receiver.end.join()).isEqualTo(Subscription.End.ACCESS_WITHDRAWN);
        assertThat(receiver.events).isEmpty();
    }

    @Test
    void aLossIsToldWhateverIsSearchedForAndIsNotCounted() {
        String cutOff = "--after 99999999999-1";
        assertThat(shell.run("replay --match none " + cutOff)).contains("events-missed");
        assertThat(shell.run("replay --last 1 --match none " + cutOff)).contains("events-missed");
        assertThat(shell.run("count --match none " + cutOff)).startsWith("0\nThe counts may be too low");
    }

    private static List<Integer> range(int from, int to) {
        return IntStream.range(from, to).boxed().toList();
    }

    private Receiver replay(String user, String... options) {
        Receiver receiver = open(user, EventQuery.Mode.REPLAY, Long.MAX_VALUE, options);
        receiver.run.resume();
        assertThat(receiver.end.join()).isEqualTo(Subscription.End.COMPLETE);
        return receiver;
    }

    private Receiver open(String user, EventQuery.Mode mode, long maxScanned, String... options) {
        Receiver receiver = new Receiver();
        receiver.run = EventQuery.parse(mode, options(options), Shell.NOW)
                .open(shell.node.viewOf(user, Set.of(user)), "test", maxScanned, receiver);
        return receiver;
    }

    private static QueryOptions options(String... options) {
        return new QueryOptions(
                Stream.of(options)
                        .map(option -> option.split("=", 2))
                        .collect(Collectors.toMap(parts -> parts[0], parts -> List.of(parts[1]))),
                "");
    }

    private static final class Receiver implements EventConsumer {
        final List<Event> events = new ArrayList<>();
        final CompletableFuture<Subscription.End> end = new CompletableFuture<>();
        Predicate<Event> takes = event -> true;
        QueryRun run;

        @Override
        public void onEvent(Event event) {
            if (takes.test(event)) {
                events.add(event);
            }
        }

        @Override
        public void onEnd(Subscription.End why, String detail) {
            end.complete(why);
        }

        List<Integer> numbers() {
            return events.stream()
                    .map(event -> Integer.valueOf(event.xml().split("</?n>", -1)[1]))
                    .toList();
        }
    }
}
