package io.tocsin.store.component;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.store.cfg}. */
@ObjectClassDefinition(
        pid = StoreSettings.PID,
        name = "Tocsin store",
        description = "Where events are kept, and for how long")
@interface StoreConfig {
    @AttributeDefinition(description = "Holds the log, host keys and consumer positions; relative to Karaf's base")
    String directory() default "tocsin";

    @AttributeDefinition(description = "The oldest events are removed to keep the log within this size")
    String retention_size() default "10GiB";

    @AttributeDefinition(description = "Events are removed this long after they arrived")
    String retention_age() default "7d";

    @AttributeDefinition(description = "How long a stored event may wait for the disk, or \"always\" for not at all")
    String fsync() default "1s";
}
