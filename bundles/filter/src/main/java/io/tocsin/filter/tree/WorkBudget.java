package io.tocsin.filter.tree;

/** Limits the work that one filter may do on one tree. A step is about one node visited or 16 characters read. */
public final class WorkBudget {
    private static final int CHARACTERS_PER_STEP = 16;

    /** Signals that the budget is used up. It has no stack trace, since a costly filter throws it for every event. */
    public static final class ExhaustedException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        public ExhaustedException() {
            super(null, null, false, false);
        }
    }

    private long remainingSteps;

    public WorkBudget(long steps) {
        remainingSteps = steps;
    }

    public void spend(long steps) {
        remainingSteps -= steps;
        if (remainingSteps < 0) {
            throw new ExhaustedException();
        }
    }

    public void spendOnText(long characters) {
        spend(1 + characters / CHARACTERS_PER_STEP);
    }
}
