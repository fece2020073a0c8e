package io.tocsin.senders.alertmanager;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.AttributeType;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.alertmanager-NAME.cfg}, beside {@code header.*}. */
@ObjectClassDefinition(
        factoryPid = Alertmanagers.PID,
        name = "Tocsin Alertmanager",
        description = "Sends the alarms to Alertmanager")
@interface AlertmanagerConfig {
    @AttributeDefinition(required = false, type = AttributeType.PASSWORD, description = "The base of /api/v2/alerts")
    String url() default "";

    @AttributeDefinition(required = false, description = "A file whose first line is the URL")
    String url_file() default "";

    @AttributeDefinition(description = "The sources whose alarms are sent, with commas; * stands for any text")
    String sources() default "*";

    @AttributeDefinition(description = "How often the active alarms are sent again")
    String resend() default "30s";

    @AttributeDefinition(description = "How long a request may take")
    String timeout() default "10s";

    @AttributeDefinition(description = "The longest delay between attempts")
    String retry_max() default "10s";

    @AttributeDefinition(required = false, description = "A PEM file with the authorities to trust")
    String tls_ca() default "";

    @AttributeDefinition(required = false, description = "A PEM file with the certificate to present")
    String tls_certificate() default "";

    @AttributeDefinition(required = false, description = "A PEM file with that certificate's key")
    String tls_key() default "";
}
