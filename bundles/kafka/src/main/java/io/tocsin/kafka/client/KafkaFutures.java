package io.tocsin.kafka.client;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.RetriableException;

/** Waits for the results of Kafka's clients, and turns their failures into {@link IOException}s. */
public final class KafkaFutures {
    private KafkaFutures() {}

    /** Whether {@link #await} failed because Kafka said no, so that asking again would not help. */
    public static boolean isRefusal(IOException failure) {
        return failure.getCause() instanceof ApiException && !(failure.getCause() instanceof RetriableException);
    }

    /** Waits for {@link KafkaClientFactory#TIMEOUT} at most. A failure has Kafka's exception as its cause. */
    public static <T> T await(Future<T> future) throws IOException {
        try {
            return future.get(KafkaClientFactory.TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw new IOException(e.getMessage(), e.getCause());
        } catch (TimeoutException e) {
            throw new IOException("Kafka does not answer", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("interrupted while waiting for Kafka");
        }
    }
}
