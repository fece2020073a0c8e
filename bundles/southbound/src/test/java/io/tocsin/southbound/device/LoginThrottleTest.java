package io.tocsin.southbound.device;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.southbound.device.LoginThrottle.Decision;
import io.tocsin.southbound.device.LoginThrottle.Member;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The rule for refused logins, in simulated time. */
class LoginThrottleTest {
    private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

    private final LoginThrottle throttle = new LoginThrottle();
    private Instant now = START;

    @Test
    void thePauseDoublesFromOneMinuteToFifteen() {
        assertThat(minutesOfRefusals(join(1), 61)).containsExactly(0L, 1L, 3L, 7L, 15L, 30L, 45L, 60L);
    }

    @Test
    void refusedDevicesWaitTogether() {
        assertThat(minutesOfRefusals(join(3), 31)).containsExactly(0L, 0L, 0L, 1L, 3L, 7L, 15L, 30L);
    }

    @Test
    void aFleetThatStartsAtOnceGetsThreeTriesAndThenOneAMinute() {
        List<Member> fleet = join(100);
        assertThat(fleet.stream().filter(member -> member.begin(now) == Decision.PROCEED))
                .hasSize(3);
        fleet.forEach(Member::abandon);
        assertThat(minutesOfRefusals(fleet, 3)).containsExactly(0L, 0L, 0L, 1L, 2L);
    }

    @Test
    void whenTheOneThatTriesIsAcceptedAllMayTry() {
        List<Member> fleet = join(20);
        minutesOfRefusals(fleet.subList(0, 3), 1);
        accept(fleet.get(0));
        assertThat(fleet).allMatch(member -> member.begin(now) == Decision.PROCEED);
    }

    @Test
    void devicesThatAcceptAreNotHeldBackAndDoNotReleaseTheRefused() {
        List<Member> fleet = join(10);
        accept(fleet.get(9));
        now = now.plus(Duration.ofHours(1));
        minutesOfRefusals(fleet.subList(0, 5), 4);
        accept(fleet.get(9));
        accept(fleet.get(8));
        assertThat(fleet.get(0).mustWait(now)).isTrue();
    }

    @Test
    void whileTheSecretIsKnownToBeRightEveryDeviceGetsItsOwnTry() {
        List<Member> fleet = join(10);
        accept(fleet.get(0));
        assertThat(minutesOfRefusals(fleet.subList(1, 10), 1)).hasSize(9);
    }

    @Test
    void aPasswordThatIsRevokedEverywhereIsNotOfferedByTheWholeFleet() {
        List<Member> fleet = join(50);
        fleet.forEach(this::accept);
        assertThat(minutesOfRefusals(fleet, 1)).hasSize(3);
    }

    @Test
    void anUnreachableDeviceDoesNotKeepTheTurn() {
        List<Member> fleet = join(2);
        minutesOfRefusals(fleet, 1);
        assertThat(minutesOfRefusals(fleet.subList(1, 2), 1)).hasSize(1);
    }

    @Test
    void aDeviceThatIsAddedLaterOrHasAnotherSecretTriesAtOnce() {
        minutesOfRefusals(join(10), 2);
        assertThat(join(10).stream().filter(member -> member.begin(now) == Decision.PROCEED))
                .hasSizeBetween(1, 2);
        accept(throttle.join("another", now));
    }

    private List<Member> join(int count) {
        return Stream.generate(() -> throttle.join("shared", now)).limit(count).toList();
    }

    private void accept(Member member) {
        assertThat(member.begin(now)).isEqualTo(Decision.PROCEED);
        member.accepted(now);
    }

    /** Lets all ask every second, refuses each that may try, and returns the minutes in which that happened. */
    private List<Long> minutesOfRefusals(List<Member> members, int minutes) {
        List<Long> refusals = new ArrayList<>();
        for (Instant end = now.plus(Duration.ofMinutes(minutes)); now.isBefore(end); now = now.plusSeconds(1)) {
            for (Member member : members) {
                if (member.begin(now) == Decision.PROCEED) {
                    member.refused(now);
                    refusals.add(Duration.between(START, now).toMinutes());
                }
            }
        }
        return refusals;
    }
}
