package io.tocsin.alarms.rules;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.alarm-NAME.cfg}. */
@ObjectClassDefinition(factoryPid = FileRule.PID, name = "Tocsin alarm rule", description = "Finds alarms in events")
@interface RuleConfig {
    @AttributeDefinition(description = "Names of sources, separated by commas; * stands for any characters")
    String sources() default "*";

    @AttributeDefinition(required = false, description = "An XPath filter, with namespace.PREFIX keys")
    String xpath() default "";

    @AttributeDefinition(required = false, description = "A subtree filter")
    String subtree() default "";

    @AttributeDefinition(description = "Whether the rule reads push updates in place of events")
    boolean telemetry() default false;

    @AttributeDefinition(required = false, description = "XPath for the part of the source that has the fault")
    String resource() default "";

    @AttributeDefinition(required = false, description = "XPath for the kind of fault; by default the rule's name")
    String type() default "";

    @AttributeDefinition(required = false, description = "XPath for the severity, such as 'major'")
    String severity() default "";

    @AttributeDefinition(required = false, description = "XPath for a description")
    String text() default "";

    @AttributeDefinition(required = false, description = "XPath that is true for an event that clears the alarm")
    String cleared() default "";
}
