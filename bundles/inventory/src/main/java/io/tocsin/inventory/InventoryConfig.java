package io.tocsin.inventory;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.inventory-NAME.cfg}. It also takes any key of a device, as the default for its rows. */
@ObjectClassDefinition(
        factoryPid = InventorySet.PID,
        name = "Tocsin inventory",
        description = "A list of devices, with the keys that they share")
@interface InventoryConfig {
    @AttributeDefinition(description = "A CSV file with a row for each device", required = false)
    String file() default "";

    @AttributeDefinition(description = "How often the list is read; none: a file when it changes", required = false)
    String refresh() default "";

    @AttributeDefinition(description = "The file's code page, unless it is Unicode or Windows-1252", required = false)
    String encoding() default "";

    @AttributeDefinition(description = "The heading of the devices' names; none: a usual one", required = false)
    String columns_name() default "";

    @AttributeDefinition(description = "The heading of the devices' addresses; none: a usual one", required = false)
    String columns_host() default "";

    @AttributeDefinition(description = "The headings of the columns that become labels", required = false)
    String columns_labels() default "";

    @AttributeDefinition(description = "Headings that only look like keys of a device", required = false)
    String columns_ignore() default "";
}
