package io.tocsin.soak;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class DeviceHabitTest {
    @Test
    void theSeedDecidesTheHabits() {
        assertThat(DeviceHabit.draw(20, new Random(1)))
                .isEqualTo(DeviceHabit.draw(20, new Random(1)))
                .isNotEqualTo(DeviceHabit.draw(20, new Random(2)));
    }

    @Test
    void everyHabitIsDrawnAndHalfOfTheDevicesMayCauseNoGap() {
        for (int seed = 1; seed <= 100; seed++) {
            List<Set<DeviceHabit>> devices = DeviceHabit.draw(14, new Random(seed));

            assertThat(devices.stream().flatMap(Set::stream)).contains(DeviceHabit.values());
            assertThat(devices)
                    .noneMatch(habits ->
                            habits.containsAll(Set.of(DeviceHabit.CLOCK_STEPS_BACK, DeviceHabit.CLOCK_STEPS_FORWARD)))
                    .filteredOn(habits -> !DeviceHabit.mayCauseGap(habits))
                    .hasSizeGreaterThanOrEqualTo(7);
        }
    }
}
