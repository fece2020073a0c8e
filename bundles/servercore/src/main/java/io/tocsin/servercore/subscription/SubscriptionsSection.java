package io.tocsin.servercore.subscription;

import io.tocsin.api.Registration;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.access.SubscriptionStatus;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.data.DatastoreSection;
import io.tocsin.servercore.data.ReadContext;
import io.tocsin.servercore.data.SchemaShape;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Writes {@code /subscriptions}. It has every subscription that the registry lists, and the full terms of the dynamic
 * ones. It is thread-safe.
 */
public final class SubscriptionsSection {
    private static final Map<String, List<String>> KEYS = Map.of(
            "subscriptions/subscription", List.of("id"),
            "subscriptions/subscription/receivers/receiver", List.of("name"),
            "subscriptions/subscription/on-change/excluded-change", List.of(SchemaShape.SELF));

    private final Map<Long, DynamicSubscription> dynamic = new ConcurrentHashMap<>();

    Registration add(DynamicSubscription subscription) {
        dynamic.put(subscription.id(), subscription);
        return () -> dynamic.remove(subscription.id(), subscription);
    }

    /** Returns the section of the datastore (RFC 8639 section 3.3). */
    public DatastoreSection section() {
        return DatastoreSection.of(Namespaces.SUBSCRIBED_NOTIFICATIONS, "subscriptions", KEYS, (xml, context) -> {
            for (SubscriptionStatus status : context.view().subscriptions()) {
                DynamicSubscription known = dynamic.get(status.id());
                if (known != null) {
                    writeTerms(xml.start("subscription").leaf("id", status.id()), known, context);
                    writeReceiver(xml, status, known.isActive(), context);
                } else if (!status.target().startsWith(PushSubscription.TARGET)) {
                    termsOf(status, context.view())
                            .writeTo(
                                    xml.start("subscription").leaf("id", status.id()),
                                    Optional.of(SubscriptionTerms.ENCODE_XML));
                    writeReceiver(xml, status, true, context);
                }
            }
        });
    }

    /** The filter may be the copy of a named one, so it is hidden from those who may not read these. */
    private static SubscriptionTerms termsOf(SubscriptionStatus status, AccessView view) {
        return new SubscriptionTerms(
                new SubscriptionTerms.Events(status.target(), Optional.empty()),
                Optional.empty(),
                status.filter().filter(any -> view.seesEverything()),
                Optional.empty());
    }

    /**
     * A NETCONF client knows neither {@code encode-json} nor {@code uri}, so it is shown neither. The URI is for the
     * subscription's own user alone (RFC 8650 section 9).
     */
    private static void writeTerms(XmlWriter xml, DynamicSubscription subscription, ReadContext context) {
        ReceiverSession receiver = subscription.receiver;
        boolean overRestconf = context.restconfRoot().isPresent();
        subscription
                .terms()
                .writeTo(
                        xml,
                        Optional.of(receiver.encoding())
                                .filter(encoding -> overRestconf || encoding.equals(SubscriptionTerms.ENCODE_XML)));
        if (overRestconf && receiver.view().user().equals(context.view().user())) {
            receiver.restconf().ifPresent(binding -> binding.writeUri(xml));
        }
    }

    private static void writeReceiver(XmlWriter xml, SubscriptionStatus status, boolean active, ReadContext context) {
        xml.start("receivers").start("receiver").leaf("name", status.receiver());
        if (context.counters()) {
            xml.leaf("sent-event-records", status.progress().sent())
                    .leaf("excluded-event-records", status.progress().excluded());
        }
        xml.leaf("state", active ? "active" : "suspended").end().end().end();
    }
}
