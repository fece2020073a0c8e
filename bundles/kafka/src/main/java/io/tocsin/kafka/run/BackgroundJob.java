package io.tocsin.kafka.run;

import java.io.IOException;

/** Long-running work that a configuration file asks for. */
public interface BackgroundJob {
    /** Works until the context says to stop. If it returns or throws before that, it is soon called again. */
    void run(JobContext jobContext) throws IOException;

    /** Explains a failure of {@link #run} to an operator. */
    String describe(Exception failure);

    /** Is called on the thread that stops the job, just before it does. */
    default void beforeEnd() {}
}
