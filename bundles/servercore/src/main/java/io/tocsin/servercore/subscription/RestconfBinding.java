package io.tocsin.servercore.subscription;

import io.tocsin.protocol.xml.XmlWriter;
import io.tocsin.servercore.schema.RestconfModules;

/**
 * What RFC 8650 adds to a dynamic subscription. Such a subscription has a receiver of its own, sends nothing until its
 * URI is fetched, and announces each modification among its notifications.
 *
 * @param root the URL of {@code /restconf} as the subscriber names it
 * @param uri where the subscriber fetches the notifications
 * @param json whether the receiver's output turns them into JSON
 */
public record RestconfBinding(String root, String uri, boolean json) {
    /** Writes the leaf {@code uri}. */
    void writeUri(XmlWriter xml) {
        xml.start(RestconfModules.SUBSCRIBED_NOTIFICATIONS, "uri").text(uri).end();
    }
}
