package io.tocsin.http.config;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.http.cfg}, and their defaults. */
@ObjectClassDefinition(
        pid = HttpSettings.PID,
        name = "Tocsin HTTP server",
        description = "Serves the streams and listings over HTTP")
public @interface HttpConfig {
    @AttributeDefinition(description = "The address to listen on; 0.0.0.0 is all")
    String host() default "127.0.0.1";

    @AttributeDefinition(description = "The port to listen on; 0 is any that is free")
    int port() default 8880;

    @AttributeDefinition(description = "The JAAS realm that knows the users and their roles")
    String realm() default "karaf";

    @AttributeDefinition(description = "A PEM file with the server's certificate and its chain", required = false)
    String tls_certificate() default "";

    @AttributeDefinition(description = "A PEM file with the certificate's private key", required = false)
    String tls_key() default "";

    @AttributeDefinition(description = "Whether to listen beyond loopback without TLS")
    boolean plaintext() default false;

    @AttributeDefinition(description = "Further names by which clients reach a server without TLS", required = false)
    String names() default "";

    @AttributeDefinition(description = "How many connections may have a request or a stream in progress")
    int connections_max() default 2000;

    @AttributeDefinition(description = "The largest request line and headers, together")
    String header_size() default "16KiB";

    @AttributeDefinition(description = "The largest body of a request")
    String body_size() default "4MiB";

    @AttributeDefinition(description = "How long a client has for the headers of a request, and then for its body")
    String request_timeout() default "30s";

    @AttributeDefinition(description = "How many replays and counts one user may have running")
    int queries_max() default 32;

    @AttributeDefinition(description = "How many stored events one query may read")
    int query_events_max() default 10_000_000;
}
