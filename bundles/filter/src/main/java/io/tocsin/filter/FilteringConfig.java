package io.tocsin.filter;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.filtering.cfg}. */
@ObjectClassDefinition(
        pid = FilteringConfig.PID,
        name = "Tocsin filtering",
        description = "Limits on subtree and XPath filters")
@interface FilteringConfig {
    String PID = "io.tocsin.filtering";

    @AttributeDefinition(description = "The longest filter, in UTF-8")
    String max_size() default "64KiB";

    @AttributeDefinition(description = "The deepest nesting of elements or brackets in a filter")
    int max_depth() default 256;

    @AttributeDefinition(description = "The steps that one filter may take for each 64 KiB of one event")
    int max_work() default 500_000;

    @AttributeDefinition(description = "The most XML nodes in an event that filters will look at")
    int max_nodes() default 1_000_000;
}
