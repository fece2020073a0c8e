package io.tocsin.senders.webhook;

import io.tocsin.api.EventStreams;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.AttributeType;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.webhook-NAME.cfg}, beside {@code header.*}. */
@ObjectClassDefinition(factoryPid = Webhooks.PID, name = "Tocsin webhook", description = "Posts a stream to a URL")
@interface WebhookConfig {
    @AttributeDefinition(required = false, type = AttributeType.PASSWORD, description = "Where to post")
    String url() default "";

    @AttributeDefinition(required = false, description = "A file whose first line is the URL")
    String url_file() default "";

    @AttributeDefinition(description = "The stream to send")
    String stream() default EventStreams.NETCONF;

    @AttributeDefinition(required = false, description = "Sends only what this XPath filter passes")
    String xpath() default "";

    @AttributeDefinition(required = false, description = "Sends only what this subtree filter passes")
    String subtree() default "";

    @AttributeDefinition(required = false, description = "How far back a new webhook begins, such as 7d")
    String backfill() default "";

    @AttributeDefinition(description = "The most events in a request; with more than 1 the body is an array")
    int batch() default 1;

    @AttributeDefinition(required = false, description = "The JSON to send in place of an event's own")
    String template() default "";

    @AttributeDefinition(description = "How long a request may take")
    String timeout() default "10s";

    @AttributeDefinition(description = "The longest delay between attempts")
    String retry_max() default "60s";

    @AttributeDefinition(required = false, description = "A PEM file with the authorities to trust")
    String tls_ca() default "";

    @AttributeDefinition(required = false, description = "A PEM file with the certificate to present")
    String tls_certificate() default "";

    @AttributeDefinition(required = false, description = "A PEM file with that certificate's key")
    String tls_key() default "";
}
