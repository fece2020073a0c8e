package io.tocsin.benchmarks;

import java.lang.management.ManagementFactory;
import java.util.List;

/** The wall and CPU time in microseconds that some work takes for each event, and the number of events that passed. */
record EventCost(double wall, double cpu, int passed) {
    private static final int WARM_UP_ROUNDS = 5;

    /** Work on one event, with a result that keeps the compiler from leaving it out. */
    interface Work {
        boolean passes(byte[] event) throws Exception;
    }

    /** Measures on this thread, in rounds that each go through all events several times. */
    static EventCost measure(String name, Work work, List<byte[]> events, int passes, RoundRunner rounds)
            throws Exception {
        RoundRunner.repeat(name + ", warm-up", WARM_UP_ROUNDS, () -> round(work, events, passes));
        List<EventCost> costs = RoundRunner.repeat(name, rounds.count(), () -> round(work, events, passes));
        return new EventCost(
                RoundRunner.median(costs, EventCost::wall),
                RoundRunner.median(costs, EventCost::cpu),
                costs.get(0).passed);
    }

    private static EventCost round(Work work, List<byte[]> events, int passes) throws Exception {
        long cpu = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime();
        long start = System.nanoTime();
        int passed = 0;
        for (int pass = 0; pass < passes; pass++) {
            for (byte[] event : events) {
                passed += work.passes(event) ? 1 : 0;
            }
        }
        double divisor = 1e3 * passes * events.size();
        long used = ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() - cpu;
        return new EventCost((System.nanoTime() - start) / divisor, used / divisor, passed);
    }
}
