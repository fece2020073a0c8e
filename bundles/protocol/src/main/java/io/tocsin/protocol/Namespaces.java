package io.tocsin.protocol;

/** The XML namespaces that several parts of Tocsin use. */
public final class Namespaces {
    /** The namespace of the base protocol (RFC 6241). */
    public static final String BASE = "urn:ietf:params:xml:ns:netconf:base:1.0";

    /** The namespace of {@code <notification>} and {@code create-subscription} (RFC 5277). */
    public static final String NOTIFICATION = "urn:ietf:params:xml:ns:netconf:notification:1.0";

    /** The namespace that the drafts of RFC 5277 used in place of {@link #NOTIFICATION}. */
    public static final String DRAFT_NOTIFICATION = "urn:ietf:params:netconf:capability:notification:1.0";

    /** The namespace of stream discovery, {@code replayComplete} and {@code notificationComplete} (RFC 5277). */
    public static final String NETMOD_NOTIFICATION = "urn:ietf:params:xml:ns:netmod:notification";

    /** The namespace of dynamic subscriptions (RFC 8639). */
    public static final String SUBSCRIBED_NOTIFICATIONS = "urn:ietf:params:xml:ns:yang:ietf-subscribed-notifications";

    /** The namespace of YANG-Push (RFC 8641). */
    public static final String YANG_PUSH = "urn:ietf:params:xml:ns:yang:ietf-yang-push";

    /** The namespace of the identities that name datastores (RFC 8342). */
    public static final String DATASTORES = "urn:ietf:params:xml:ns:yang:ietf-datastores";

    /** The namespace that Cisco IOS-XE uses in place of {@link #SUBSCRIBED_NOTIFICATIONS}. */
    public static final String EVENT_NOTIFICATIONS = "urn:ietf:params:xml:ns:yang:ietf-event-notifications";

    /** The {@code <envelope>} of draft-ietf-netconf-notif-envelope, which replaces {@code <notification>}. */
    public static final String NOTIFICATION_ENVELOPE = "urn:ietf:params:xml:ns:yang:ietf-yp-notification";

    /** The host name and sequence number that an earlier draft puts ahead of a notification's content. */
    public static final String NOTIFICATION_SEQUENCING = "urn:ietf:params:xml:ns:yang:ietf-notification-sequencing";

    /** The namespace of the events that Tocsin itself makes. */
    public static final String TOCSIN = "urn:tocsin:events";

    private Namespaces() {}
}
