package io.tocsin.shell.output;

import io.tocsin.runtime.Threads;
import java.io.PrintStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * The thread that writes for one command. Ctrl-C interrupts the command's own thread, and an interrupt in the middle of
 * a write would close the session's stream for good.
 */
final class OutputThread implements AutoCloseable {
    /** At most this much is still written after Ctrl-C. */
    private static final int CHUNK_BYTES = 2048;

    private final PrintStream out;
    private final PrintStream connection;
    private final ExecutorService writer =
            Executors.newSingleThreadExecutor(task -> Threads.create("tocsin-console", OutputThread.class, task));
    private volatile boolean interrupted;
    private volatile boolean readerGone;

    /** {@code out} writes to {@code connection}, which does not pass its errors on, so both have to be checked. */
    OutputThread(PrintStream out, PrintStream connection) {
        this.out = out;
        this.connection = connection;
    }

    /** Writes to standard output, and stops early at Ctrl-C. */
    void result(byte[] bytes) {
        run(() -> {
            for (int at = 0; at < bytes.length && !interrupted; at += CHUNK_BYTES) {
                out.write(bytes, at, Math.min(CHUNK_BYTES, bytes.length - at));
            }
            readerGone = out.checkError() || connection.checkError();
        });
    }

    /** Waits for the write to end. If the caller is interrupted meanwhile, its interrupt flag stays set. */
    void run(Runnable write) {
        CompletableFuture<Void> written = CompletableFuture.runAsync(write, writer);
        try {
            written.get();
        } catch (InterruptedException ctrlC) {
            interrupted = true;
            written.join();
            Thread.currentThread().interrupt();
        } catch (ExecutionException e) {
            throw new IllegalStateException("cannot write to the console", e.getCause());
        }
    }

    boolean isReaderGone() {
        return readerGone;
    }

    @Override
    public void close() {
        writer.shutdown();
    }
}
