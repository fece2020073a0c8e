package io.tocsin.soak;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.simulator.AlarmGenerator;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A soak that passes means something only if the audit can fail. */
class EventAuditTest {
    private static final int ALARMS = 50;
    private static final int A_TWIN = 41;

    private final List<String> log = new ArrayList<>();

    EventAuditTest() {
        for (int alarm = 1; alarm <= ALARMS; alarm++) {
            log.add(new String(AlarmGenerator.notification(Instant.EPOCH, alarm), UTF_8));
            log.addAll(Collections.nCopies(SoakDevice.twinsAfter(alarm), SoakDevice.TWIN));
        }
    }

    private EventAudit.Counts counts() {
        EventAudit audit = new EventAudit();
        log.forEach(audit::add);
        return audit.counts(ALARMS);
    }

    @Test
    void aFaithfulLogIsClean() {
        log.add(7, "<device-state/>");
        assertThat(counts())
                .isEqualTo(new EventAudit.Counts(53, 53, 0, 0, 0, 0))
                .matches(EventAudit.Counts::isClean);
    }

    @Test
    void aLostAlarmOrTwinIsCounted() {
        log.remove(log.size() - 1);
        log.remove(A_TWIN);
        assertThat(counts()).isEqualTo(new EventAudit.Counts(53, 51, 2, 0, 0, 0));
    }

    @Test
    void aRepeatedAlarmOrTwinIsCounted() {
        log.add(A_TWIN, SoakDevice.TWIN);
        log.add(log.get(3));
        assertThat(counts()).isEqualTo(new EventAudit.Counts(53, 55, 0, 2, 0, 0));
    }

    @Test
    void disorderAndAnnouncedGapsAreCounted() {
        Collections.swap(log, 3, 4);
        log.add("<events-missed/>");
        assertThat(counts())
                .isEqualTo(new EventAudit.Counts(53, 53, 0, 0, 1, 1))
                .matches(counts -> !counts.isClean());
    }
}
