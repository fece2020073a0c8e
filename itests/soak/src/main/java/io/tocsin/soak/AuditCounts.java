package io.tocsin.soak;

/**
 * The result of auditing one or more devices.
 *
 * @param missedInGaps the events that were not stored, but lie inside an announced gap
 * @param lost the events that were neither stored nor announced as missing
 * @param gaps all {@code events-missed} events
 * @param falseGaps the gaps that were announced although the device replayed everything
 */
record AuditCounts(
        long sent,
        long stored,
        long missedInGaps,
        long lost,
        long repeated,
        long outOfOrder,
        long gaps,
        long falseGaps) {
    static final AuditCounts ZERO = new AuditCounts(0, 0, 0, 0, 0, 0, 0, 0);

    AuditCounts plus(AuditCounts other) {
        return new AuditCounts(
                sent + other.sent,
                stored + other.stored,
                missedInGaps + other.missedInGaps,
                lost + other.lost,
                repeated + other.repeated,
                outOfOrder + other.outOfOrder,
                gaps + other.gaps,
                falseGaps + other.falseGaps);
    }

    @Override
    public String toString() {
        return "%d sent, %d stored, %d missed in %d announced gaps; %d lost, %d repeated, %d out of order, %d false gaps"
                .formatted(sent, stored, missedInGaps, gaps, lost, repeated, outOfOrder, falseGaps);
    }
}
