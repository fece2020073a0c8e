package io.tocsin.servercore.config;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.server.cfg}, and their defaults. */
@ObjectClassDefinition(
        pid = ServerSettings.PID,
        name = "Tocsin NETCONF server",
        description = "Serves the streams to NETCONF clients")
public @interface ServerConfig {
    @AttributeDefinition(description = "The address to listen on; 0.0.0.0 is all")
    String host() default "127.0.0.1";

    @AttributeDefinition(description = "The port to listen on; 0 is any that is free")
    int port() default 8830;

    @AttributeDefinition(description = "The JAAS realm that knows the users and their roles")
    String realm() default "karaf";

    @AttributeDefinition(description = "Whether each notification names its source in an attribute")
    boolean source_attribute() default true;

    @AttributeDefinition(description = "Whether clients get the YANG modules of the devices that they may see")
    boolean device_modules() default true;

    @AttributeDefinition(description = "The largest request")
    String message_size() default "32MiB";

    @AttributeDefinition(description = "The deepest nesting of a request")
    int message_depth() default 256;

    @AttributeDefinition(description = "How many sessions may be open")
    int sessions_max() default 2000;

    @AttributeDefinition(description = "How many subscriptions one session may have")
    int subscriptions_max() default 1000;

    @AttributeDefinition(description = "How long a client has to log in")
    String login_timeout() default "30s";

    @AttributeDefinition(description = "How long a client has to open a session, and then to say hello")
    String hello_timeout() default "30s";

    @AttributeDefinition(description = "How much output may wait for one session before its subscriptions pause")
    String buffer_size() default "128KiB";

    @AttributeDefinition(description = "How long that buffer may stay full before dynamic subscriptions are suspended")
    String suspend_after() default "10s";

    @AttributeDefinition(description = "How long a RESTCONF subscription waits for the GET of its URI")
    String fetch_timeout() default "2m";

    @AttributeDefinition(description = "The shortest period of a YANG-Push subscription")
    String push_period_min() default "100ms";

    @AttributeDefinition(description = "How often on-change subscriptions look for changes that nobody announces")
    String push_poll() default "500ms";

    @AttributeDefinition(description = "The largest YANG-Push update")
    String push_size() default "8MiB";
}
