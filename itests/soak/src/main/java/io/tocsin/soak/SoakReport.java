package io.tocsin.soak;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Collects the audits of all devices. If any failed, it shows which habits the faults go with. */
final class SoakReport {
    private record DeviceResult(String description, Set<DeviceHabit> habits, AuditCounts counts, List<String> faults) {
        boolean passed() {
            return faults.isEmpty();
        }
    }

    private final List<DeviceResult> results = new ArrayList<>();

    /** Adds a device's audit. {@code complete} says whether the last event of the device was found in its stream. */
    void add(String description, Set<DeviceHabit> habits, EventAudit audit, boolean complete) {
        List<String> faults = new ArrayList<>(audit.examples());
        if (!complete) {
            faults.add("the device's last event was never stored");
        }
        results.add(new DeviceResult(description, habits, audit.counts(), faults));
    }

    boolean passed() {
        return results.stream().allMatch(DeviceResult::passed);
    }

    /** Returns the lines to print, of which the last has the verdict and the totals. */
    List<String> lines() {
        List<String> lines = new ArrayList<>();
        if (!passed()) {
            results.stream().filter(result -> !result.passed()).forEach(result -> {
                lines.add(result.description());
                lines.add("  " + result.counts());
                result.faults().forEach(fault -> lines.add("  " + fault));
            });
            for (DeviceHabit habit : DeviceHabit.values()) {
                List<DeviceResult> withHabit = results.stream()
                        .filter(result -> result.habits().contains(habit))
                        .toList();
                long failed =
                        withHabit.stream().filter(result -> !result.passed()).count();
                lines.add("%-33s %2d of %2d devices failed: %s"
                        .formatted(habit, failed, withHabit.size(), total(withHabit)));
            }
        }
        lines.add((passed() ? "PASSED: " : "FAILED: ") + total(results));
        return lines;
    }

    private static AuditCounts total(List<DeviceResult> results) {
        return results.stream().map(DeviceResult::counts).reduce(AuditCounts.ZERO, AuditCounts::plus);
    }
}
