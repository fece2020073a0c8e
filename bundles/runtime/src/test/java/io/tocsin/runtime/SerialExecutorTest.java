package io.tocsin.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class SerialExecutorTest {
    private final ScheduledExecutorService pool = Threads.scheduler(4, Threads.factory("tocsin-test", getClass()));
    private final Queue<Runnable> turns = new ConcurrentLinkedQueue<>();
    private final List<Object> seen = new ArrayList<>();
    private final SerialExecutor executor = new SerialExecutor(turns::add, pool, 2, seen::add);

    @AfterEach
    void stopPool() {
        pool.shutdownNow();
    }

    @Test
    void runsOneTaskAtATimeAndKeepsTheOrderOfEachCaller() {
        SerialExecutor shared = new SerialExecutor(pool, pool, 8, seen::add);
        List<Integer> numbers = new ArrayList<>();
        IntStream.range(0, 4).parallel().forEach(caller -> {
            for (int i = 0; i < 20_000; i++) {
                int number = i * 4 + caller;
                if (caller % 2 == 0) {
                    shared.execute(() -> numbers.add(number));
                } else {
                    shared.executeHere(() -> numbers.add(number));
                }
            }
        });
        CompletableFuture.runAsync(() -> {}, shared).join();

        assertThat(numbers).hasSize(80_000);
        IntStream.range(0, 4)
                .forEach(caller -> assertThat(numbers.stream().filter(number -> number % 4 == caller))
                        .isSorted());
    }

    @Test
    void givesAnErrorToTheOwnerBeforeTheNextTask() {
        Error error = new OutOfMemoryError("Java heap space");
        executor.executeHere(() -> {
            executor.execute(() -> seen.add("next"));
            throw error;
        });
        runTurns();

        assertThat(seen).containsExactly(error, "next");
    }

    @Test
    void goesOnWhenTheFailureHandlerFailsToo() {
        SerialExecutor fragile = new SerialExecutor(turns::add, pool, 1, failure -> {
            throw new StackOverflowError();
        });
        fragile.execute(() -> {
            throw new IllegalStateException();
        });
        fragile.execute(() -> seen.add("next"));
        runTurns();

        assertThat(seen).containsExactly("next");
    }

    @Test
    void goesOnAfterThePoolHasRefusedATurn() {
        Queue<RuntimeException> refusals = new ArrayDeque<>(List.of(new RejectedExecutionException()));
        SerialExecutor refused = new SerialExecutor(
                turn -> {
                    if (!refusals.isEmpty()) {
                        throw refusals.remove();
                    }
                    turns.add(turn);
                },
                pool,
                1,
                seen::add);
        assertThatThrownBy(() -> refused.execute(() -> seen.add(1))).isInstanceOf(RejectedExecutionException.class);
        refused.execute(() -> seen.add(2));
        runTurns();

        assertThat(seen).containsExactly(1, 2);
    }

    @Test
    void offloadedWorkGivesExceptionsToTheCallerAndErrorsToTheOwner() {
        Error error = new NoClassDefFoundError();
        executor.offload(
                Runnable::run,
                () -> {
                    throw new IOException("no file");
                },
                seen::add,
                failure -> seen.add(failure.getMessage()));
        executor.offload(
                Runnable::run,
                () -> {
                    throw error;
                },
                seen::add,
                failure -> seen.add("an exception"));
        runTurns();

        assertThat(seen).containsExactly("no file", error);
    }

    @Test
    void aSignalQueuesItsTaskOnce() {
        Runnable signal = executor.signal(() -> seen.add("ran"));
        signal.run();
        signal.run();
        runTurns();
        signal.run();
        runTurns();

        assertThat(seen).containsExactly("ran", "ran");
    }

    @Test
    void aCancelledTimerDoesNotRunThoughItWasDue() {
        ResettableTimer timer = executor.timer(() -> seen.add("expired"));
        timer.set(Duration.ZERO);
        await().until(() -> !turns.isEmpty());
        timer.cancel();
        runTurns();
        assertThat(seen).isEmpty();

        timer.set(Duration.ZERO);
        await().until(() -> !turns.isEmpty());
        runTurns();
        assertThat(seen).containsExactly("expired");
    }

    private void runTurns() {
        while (!turns.isEmpty()) {
            turns.remove().run();
        }
    }
}
