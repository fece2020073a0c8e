package io.tocsin.senders.relay;

import io.tocsin.api.EventStreams;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.relay-NAME.cfg}. */
@ObjectClassDefinition(
        factoryPid = Relays.PID,
        name = "Tocsin syslog relay",
        description = "Sends a stream to a syslog server")
@interface RelayConfig {
    @AttributeDefinition(description = "The server's name or address")
    String host() default "";

    @AttributeDefinition(required = false, description = "Its port; if absent 514, or 6514 for TLS")
    String port() default "";

    @AttributeDefinition(description = "One of tcp, tls and udp")
    String transport() default "tcp";

    @AttributeDefinition(description = "The stream to send")
    String stream() default EventStreams.NETCONF;

    @AttributeDefinition(required = false, description = "Sends only what this XPath filter passes")
    String xpath() default "";

    @AttributeDefinition(required = false, description = "Sends only what this subtree filter passes")
    String subtree() default "";

    @AttributeDefinition(required = false, description = "How far back a new relay begins, such as 7d")
    String backfill() default "";

    @AttributeDefinition(description = "The facility of the messages")
    String facility() default "local0";

    @AttributeDefinition(required = false, description = "The most bytes in a message; if absent 8000, or 2048 for UDP")
    String message_max() default "";

    @AttributeDefinition(description = "How long to wait for the server")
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
