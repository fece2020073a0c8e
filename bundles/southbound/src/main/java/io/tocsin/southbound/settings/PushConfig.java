package io.tocsin.southbound.settings;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.push-NAME.cfg}. */
@ObjectClassDefinition(
        factoryPid = "io.tocsin.push",
        name = "Tocsin telemetry",
        description = "A YANG-Push subscription at a device")
public @interface PushConfig {
    @AttributeDefinition(description = "The name of the one device to subscribe at", required = false)
    String device() default "";

    @AttributeDefinition(description = "Names of devices, with commas; * stands for any characters", required = false)
    String devices() default "";

    @AttributeDefinition(description = "The data to push, as XPath", required = false)
    String xpath() default "";

    @AttributeDefinition(description = "The data to push, as a subtree filter", required = false)
    String subtree() default "";

    @AttributeDefinition(description = "operational, running, candidate, startup or intended")
    String datastore() default "operational";

    @AttributeDefinition(description = "The time between updates; none: on change", required = false)
    String period() default "";

    @AttributeDefinition(description = "The least time between updates on change", required = false)
    String dampening() default "";
}
