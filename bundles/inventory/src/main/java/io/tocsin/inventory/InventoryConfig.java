package io.tocsin.inventory;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.AttributeType;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.inventory-NAME.cfg}. It also takes any key of a device, as the default for its rows. */
@ObjectClassDefinition(
        factoryPid = InventorySet.PID,
        name = "Tocsin inventory",
        description = "A list of devices, with the keys that they share")
@interface InventoryConfig {
    @AttributeDefinition(description = "A CSV file with a row for each device", required = false)
    String file() default "";

    @AttributeDefinition(description = "In place of a file: the RESTCONF root of an OpenDaylight", required = false)
    String opendaylight_url() default "";

    @AttributeDefinition(description = "Who to log in to OpenDaylight as", required = false)
    String opendaylight_username() default "";

    @AttributeDefinition(description = "That user's password", type = AttributeType.PASSWORD, required = false)
    String opendaylight_password() default "";

    @AttributeDefinition(description = "A file whose first line is that password", required = false)
    String opendaylight_password_file() default "";

    @AttributeDefinition(description = "A PEM file of the certificates to trust for OpenDaylight", required = false)
    String opendaylight_tls_ca() default "";

    @AttributeDefinition(description = "The time allowed for OpenDaylight's whole answer", required = false)
    String opendaylight_timeout() default "30s";

    @AttributeDefinition(
            description = "How often the list is read; none: a file when it changes, a URL every 30s",
            required = false)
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
