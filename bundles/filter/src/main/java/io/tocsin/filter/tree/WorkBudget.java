package io.tocsin.filter.tree;

/** What one filter may still spend on one tree. A step is about one node visited, or 16 characters read. */
public final class WorkBudget {
    private static final int CHARACTERS_PER_STEP = 16;

    /** The allowance is used up. It has no stack trace, since a costly filter throws it for every event. */
    public static final class Exhausted extends RuntimeException {
        private static final long serialVersionUID = 1L;

        public Exhausted() {
            super(null, null, false, false);
        }
    }

    private long left;

    public WorkBudget(long steps) {
        left = steps;
    }

    public void spend(long steps) {
        left -= steps;
        if (left < 0) {
            throw new Exhausted();
        }
    }

    public void read(long characters) {
        spend(1 + characters / CHARACTERS_PER_STEP);
    }
}
