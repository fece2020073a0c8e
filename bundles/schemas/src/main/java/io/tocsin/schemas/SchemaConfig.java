package io.tocsin.schemas;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.schemas.cfg}. */
@ObjectClassDefinition(pid = SchemaConfig.PID, name = "Tocsin schemas", description = "The YANG modules of devices")
@interface SchemaConfig {
    String PID = "io.tocsin.schemas";

    @AttributeDefinition(description = "A folder of .yang files, for devices without get-schema; relative to etc")
    String folder() default "yang";

    @AttributeDefinition(description = "The largest module")
    String max_module_size() default "16MiB";

    @AttributeDefinition(description = "The most modules of one device, and of the folder")
    int max_modules() default 3000;

    @AttributeDefinition(description = "The size of all modules of one device, and of the folder")
    String max_set_size() default "96MiB";

    @AttributeDefinition(description = "The size of all stored modules, before compression")
    String max_total_size() default "1GiB";

    @AttributeDefinition(description = "The pause between two modules that no event has needed")
    String fetch_interval() default "100ms";

    @AttributeDefinition(description = "How long after an event a device is asked for its own text of shared modules")
    String confirm_after() default "10s";
}
