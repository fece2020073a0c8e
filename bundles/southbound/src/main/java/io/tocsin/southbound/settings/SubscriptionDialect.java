package io.tocsin.southbound.settings;

/** A way to ask for a subscription. */
public enum SubscriptionDialect {
    AUTO("auto"),
    RFC_5277("rfc5277"),
    /** RFC 5277 in the namespace of its drafts. It cannot be configured: it is what RFC 5277 falls back on. */
    DRAFT("rfc5277"),
    RFC_8639("rfc8639"),
    IOS_XE("ios-xe");

    private final String configValue;

    SubscriptionDialect(String configValue) {
        this.configValue = configValue;
    }

    /** As configuration spells it. */
    public String configValue() {
        return configValue;
    }
}
