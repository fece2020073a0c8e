package io.tocsin.protocol;

/** XML namespaces. */
public final class Namespaces {
    /** RFC 6241. */
    public static final String BASE = "urn:ietf:params:xml:ns:netconf:base:1.0";

    /** RFC 5277: the envelope and {@code create-subscription}. */
    public static final String NOTIFICATION = "urn:ietf:params:xml:ns:netconf:notification:1.0";

    /** What the drafts of RFC 5277 had in place of {@link #NOTIFICATION}. */
    public static final String DRAFT_NOTIFICATION = "urn:ietf:params:netconf:capability:notification:1.0";

    /** RFC 5277: stream discovery, {@code replayComplete} and {@code notificationComplete}. */
    public static final String NETMOD_NOTIFICATION = "urn:ietf:params:xml:ns:netmod:notification";

    /** RFC 8639. */
    public static final String SUBSCRIBED_NOTIFICATIONS = "urn:ietf:params:xml:ns:yang:ietf-subscribed-notifications";

    /** RFC 8641. */
    public static final String YANG_PUSH = "urn:ietf:params:xml:ns:yang:ietf-yang-push";

    /** RFC 8342. */
    public static final String DATASTORES = "urn:ietf:params:xml:ns:yang:ietf-datastores";

    /** What Cisco IOS-XE has in place of {@link #SUBSCRIBED_NOTIFICATIONS}. */
    public static final String EVENT_NOTIFICATIONS = "urn:ietf:params:xml:ns:yang:ietf-event-notifications";

    /** The {@code <envelope>} of draft-ietf-netconf-notif-envelope, which replaces {@code <notification>}. */
    public static final String NOTIFICATION_ENVELOPE = "urn:ietf:params:xml:ns:yang:ietf-yp-notification";

    /** The host name and sequence number that an earlier draft puts ahead of a notification's content. */
    public static final String NOTIFICATION_SEQUENCING = "urn:ietf:params:xml:ns:yang:ietf-notification-sequencing";

    /** Tocsin's own events. */
    public static final String TOCSIN = "urn:tocsin:events";

    private Namespaces() {}
}
