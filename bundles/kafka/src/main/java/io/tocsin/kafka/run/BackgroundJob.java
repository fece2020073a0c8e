package io.tocsin.kafka.run;

import java.io.IOException;

/** What a configuration file asks for. */
public interface BackgroundJob {
    /** Works until the shift is over. If it returns or throws before that, it is soon called again. */
    void run(JobContext jobContext) throws IOException;

    /** A failure of {@link #run}, for an operator. */
    String describe(Exception failure);

    /** Called on the thread that ends the shift, just before it does. */
    default void beforeEnd() {}
}
