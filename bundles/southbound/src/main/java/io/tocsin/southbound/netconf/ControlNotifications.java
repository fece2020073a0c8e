package io.tocsin.southbound.netconf;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/** Reads the control notifications about one subscription (RFC 5277 section 3.3.2, RFC 8639 section 2.7). */
final class ControlNotifications {
    private @Nullable String id;
    private NetconfMessage.@Nullable Notification overtaking;

    static boolean endsReplay(NetconfMessage.Notification control) {
        return control.type().getLocalPart().startsWith("replay");
    }

    /** Learns the subscription's id from the reply, and says why it has stopped if word of that came first. */
    Optional<String> accepted(Element reply) {
        id = idIn(reply);
        return Optional.ofNullable(overtaking).flatMap(this::whyStopped);
    }

    /** Returns the id as text, because it may not fit an int. It is empty if there is none. */
    private static String idIn(Element parent) {
        return Xml.text(parent, "id")
                .or(() -> Xml.text(parent, "subscription-id"))
                .orElse("");
    }

    /**
     * Returns why the subscription has stopped, or nothing if it has not. A suspension counts, because events are lost
     * during one (section 2.7.4), and only a new subscription can ask for their replay or for a fresh state.
     */
    Optional<String> whyStopped(NetconfMessage.Notification control) {
        if (id == null) {
            overtaking = control;
            return Optional.empty();
        }
        String name = control.type().getLocalPart();
        return switch (name) {
            case "notificationComplete", "notification-complete" -> Optional.of("the device ended the subscription");
            case "subscription-suspended", "subscription-terminated", "subscription-completed" ->
                content(control).filter(change -> idIn(change).equals(id)).map(change -> {
                    String reason = Xml.text(change, "reason")
                            .map(text -> ": " + Texts.quote(text))
                            .orElse("");
                    return "the device " + name.substring(name.indexOf('-') + 1) + " the subscription" + reason;
                });
            default -> Optional.empty();
        };
    }

    private static Optional<Element> content(NetconfMessage.Notification control) {
        try {
            Element root = Xml.parse(control.xml(), XmlCursor.DEFAULT_MAX_DEPTH);
            return Xml.child(root, control.type().getLocalPart());
        } catch (XmlException tooLargeToBeOne) {
            return Optional.empty();
        }
    }
}
