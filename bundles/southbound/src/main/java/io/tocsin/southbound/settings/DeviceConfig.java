package io.tocsin.southbound.settings;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.AttributeType;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The keys of {@code io.tocsin.device-NAME.cfg}. */
@ObjectClassDefinition(
        factoryPid = "io.tocsin.device",
        name = "Tocsin device",
        description = "A NETCONF device to collect events from")
public @interface DeviceConfig {
    @AttributeDefinition(
            description = "Name or address, with :PORT if need be; none for a device that calls home",
            required = false)
    String host() default "";

    @AttributeDefinition(description = "NETCONF over SSH")
    int port() default 830;

    @AttributeDefinition(description = "Whether Tocsin collects from the device")
    boolean enabled() default true;

    @AttributeDefinition(description = "Who to log in as")
    String username() default "";

    @AttributeDefinition(
            description = "The password or, beside key.file, the key's passphrase",
            type = AttributeType.PASSWORD,
            required = false)
    String password() default "";

    @AttributeDefinition(description = "A file whose first line is the password", required = false)
    String password_file() default "";

    @AttributeDefinition(description = "A private key in OpenSSH or PEM format", required = false)
    String key_file() default "";

    @AttributeDefinition(description = "The SHA256: fingerprint; none: trust on first use", required = false)
    String host_key() default "";

    @AttributeDefinition(description = "The device's streams to subscribe to; may be empty", required = false)
    String streams() default "NETCONF";

    @AttributeDefinition(description = "Keep only events that this XPath passes", required = false)
    String xpath() default "";

    @AttributeDefinition(description = "Keep only events that this subtree filter passes", required = false)
    String subtree() default "";

    @AttributeDefinition(description = "Whether the device gets the filter too: auto, true, false, or required")
    String filter_send() default "auto";

    @AttributeDefinition(description = "How much history to fetch on first contact, such as 2h", required = false)
    String backfill() default "";

    @AttributeDefinition(
            description = "The zone of event times that have none, such as Europe/Berlin",
            required = false)
    String timezone() default "";

    @AttributeDefinition(description = "Whether its YANG modules are fetched")
    boolean schemas() default true;

    @AttributeDefinition(description = "auto, rfc5277, rfc8639 or ios-xe")
    String dialect() default "auto";

    @AttributeDefinition(description = "How messages are framed: auto, chunked or end-of-message")
    String framing() default "auto";

    @AttributeDefinition(
            description = "Whether messages to the device start with an XML declaration: auto, true or false")
    String xml_declaration() default "auto";

    @AttributeDefinition(description = "A command to run in place of the subsystem netconf", required = false)
    String command() default "";

    @AttributeDefinition(description = "How often a silent device is asked for a sign of life; 0s for never")
    String keepalive() default "30s";

    @AttributeDefinition(description = "The longest pause between attempts")
    String reconnect_max() default "60s";

    @AttributeDefinition(description = "Whether SHA-1 key exchange, ssh-rsa, ssh-dss and CBC ciphers are offered")
    boolean legacy_algorithms() default false;

    @AttributeDefinition(description = "Whether the device connects to Tocsin, known by host.key")
    boolean callhome() default false;

    @AttributeDefinition(description = "Whether the device may be a Tocsin, whose events could be this node's own")
    boolean tocsin_allowed() default true;

    @AttributeDefinition(description = "The time allowed to connect and log in")
    String login_timeout() default "30s";

    @AttributeDefinition(description = "The time allowed for the device's hello, and for each reply")
    String hello_timeout() default "30s";

    @AttributeDefinition(description = "The largest message accepted")
    String message_size() default "32MiB";

    @AttributeDefinition(description = "The deepest nesting of elements accepted")
    int message_depth() default 256;
}
