package io.tocsin.kafka.run;

import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Tells a job whether to go on, and takes its reports of what is wrong. */
public final class JobContext {
    private final Consumer<String> problems;
    private final Semaphore wakeUps = new Semaphore(0);
    private volatile boolean over;

    /** {@code problems} hears what is wrong now, and an empty text when nothing is. */
    public JobContext(Consumer<String> problems) {
        this.problems = problems;
    }

    public boolean isOver() {
        return over;
    }

    /** Waits for that long, or until {@link #wake} or {@link #end}. Returns whether to go on. */
    public boolean rest(Duration time) {
        try {
            if (!over && wakeUps.tryAcquire(time.toNanos(), TimeUnit.NANOSECONDS)) {
                wakeUps.drainPermits();
            }
        } catch (InterruptedException e) {
            over = true;
        }
        return !over;
    }

    public void wake() {
        wakeUps.release();
    }

    public void end() {
        over = true;
        wake();
    }

    /** Replaces what was reported before; an empty text says that all is well. */
    public void report(String problem) {
        problems.accept(problem);
    }
}
