package io.tocsin.southbound.netconf;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.event.Message;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import java.util.Optional;
import org.w3c.dom.Element;

/** Reads a device's control notifications (RFC 5277 section 3.3.2, RFC 8639 section 2.7). */
final class StateChange {
    private StateChange() {}

    static boolean endsReplay(Message.Notification control) {
        return control.type().getLocalPart().startsWith("replay");
    }

    /** The id in the reply to {@code establish-subscription}, as text: it may not fit an int. Empty for none. */
    static String idIn(Element parent) {
        return Xml.text(parent, "id").or(() -> Xml.text(parent, "subscription-id")).orElse("");
    }

    /**
     * Why the subscription with this id delivers no more; empty if it still does. A suspension counts: events are lost
     * during one (section 2.7.4), and only a new subscription can ask for their replay or for a fresh state.
     */
    static Optional<String> whyStopped(Message.Notification control, String id) {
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

    private static Optional<Element> content(Message.Notification control) {
        try {
            Element root = Xml.parse(control.xml(), XmlCursor.DEFAULT_MAX_DEPTH);
            return Xml.child(root, control.type().getLocalPart());
        } catch (XmlException tooLargeToBeOne) {
            return Optional.empty();
        }
    }
}
