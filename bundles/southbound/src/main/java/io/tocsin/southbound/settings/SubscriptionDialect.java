package io.tocsin.southbound.settings;

/** The protocol variants in which a subscription can be requested. */
public enum SubscriptionDialect {
    AUTO("auto"),
    RFC_5277("rfc5277"),
    /** RFC 5277 in the namespace of its drafts. It cannot be configured, and is tried when RFC 5277 is refused. */
    DRAFT("rfc5277"),
    RFC_8639("rfc8639"),
    IOS_XE("ios-xe");

    private final String configValue;

    SubscriptionDialect(String configValue) {
        this.configValue = configValue;
    }

    /** Returns the value of the key {@code dialect} that stands for this variant. */
    public String configValue() {
        return configValue;
    }
}
