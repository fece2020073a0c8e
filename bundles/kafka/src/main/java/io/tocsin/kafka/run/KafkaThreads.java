package io.tocsin.kafka.run;

import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;

/** Starts and ends this bundle's threads. */
public final class KafkaThreads {
    private KafkaThreads() {}

    /** A thread that has not started. */
    public static Thread named(String name, Runnable work) {
        Thread thread = new Thread(work, "tocsin-kafka-" + name);
        thread.setDaemon(true);
        thread.setContextClassLoader(KafkaThreads.class.getClassLoader());
        return thread;
    }

    /** Lets a thread end by itself until the deadline, of {@link System#nanoTime}, then interrupts it and waits. */
    public static void end(Thread thread, long deadline) {
        try {
            TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
            thread.interrupt();
            thread.join();
        } catch (InterruptedException e) {
            thread.interrupt();
            Thread.currentThread().interrupt();
        }
    }

    /** Likewise, for the threads of an executor. */
    public static void end(ExecutorService executor, long deadline) {
        executor.shutdown();
        try {
            if (!executor.awaitTermination(deadline - System.nanoTime(), TimeUnit.NANOSECONDS)) {
                executor.shutdownNow();
            }
        } catch (InterruptedException e) {
            executor.shutdownNow();
            Thread.currentThread().interrupt();
        }
    }

    /** The value that {@link System#nanoTime} will have. */
    public static long after(Duration time) {
        return System.nanoTime() + time.toNanos();
    }

    public static boolean isPast(long deadline) {
        return System.nanoTime() - deadline >= 0;
    }
}
