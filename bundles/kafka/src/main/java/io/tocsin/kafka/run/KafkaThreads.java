package io.tocsin.kafka.run;

import io.tocsin.runtime.Threads;

/** Names this bundle's threads, and gives them the class loader that holds Kafka's client. */
public final class KafkaThreads {
    private KafkaThreads() {}

    /** Returns a thread that has not been started. */
    public static Thread named(String name, Runnable work) {
        return Threads.create("tocsin-kafka-" + name, KafkaThreads.class, work);
    }
}
