package io.tocsin.southbound.settings;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.callhome.cfg}. */
@ObjectClassDefinition(
        pid = "io.tocsin.callhome",
        name = "Tocsin call home",
        description = "Where devices connect to Tocsin (RFC 8071)")
public @interface CallHomeConfig {
    @AttributeDefinition(description = "The address to listen on; 0.0.0.0 for all")
    String host() default "127.0.0.1";

    @AttributeDefinition(description = "The port to listen on")
    int port() default 4334;

    @AttributeDefinition(description = "The time allowed for a caller to show its host key")
    String login_timeout() default "30s";
}
