package io.tocsin.protocol.event;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlTokens;
import java.time.Instant;
import java.util.Optional;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** What one pass over a message finds out, beyond that it is well-formed. */
final class MessageOutline {
    private static final int LONGEST_TIME = 256;

    private QName root = new QName("");
    private @Nullable QName type;
    private String time = "";
    private int times;
    private boolean inTime;
    private boolean standardTime;
    private boolean surrounded;

    private MessageOutline() {}

    static MessageOutline of(XmlTokens tokens) throws XMLStreamException, XmlException {
        MessageOutline outline = new MessageOutline();
        for (int kind = tokens.next(); kind != XMLStreamConstants.END_DOCUMENT; kind = tokens.next()) {
            if (tokens.depth() <= 2) {
                outline.note(kind, tokens);
            }
        }
        if (outline.root.getLocalPart().isEmpty()) {
            throw new XmlException("not well-formed XML: there is no element");
        }
        return outline;
    }

    /** Whether a child of a notification is its event time. Some devices put that in no namespace, or their own. */
    static boolean isEventTime(XmlTokens child) {
        return child.localName().equals("eventTime");
    }

    private void note(int kind, XmlTokens tokens) {
        switch (kind) {
            case XMLStreamConstants.START_ELEMENT -> enter(tokens);
            case XMLStreamConstants.END_ELEMENT -> inTime = false;
            case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA -> {
                if (inTime && time.length() < LONGEST_TIME) {
                    String text = tokens.text();
                    time = time.isEmpty() ? text.stripLeading() : time + text;
                }
            }
            default -> surrounded |= tokens.depth() == 0;
        }
    }

    private void enter(XmlTokens tokens) {
        if (tokens.depth() == 1) {
            root = new QName(tokens.namespace(), tokens.localName());
        } else if (isEventTime(tokens)) {
            inTime = ++times == 1;
            standardTime = inTime && tokens.namespace().equals(Namespaces.NOTIFICATION);
        } else if (type == null) {
            type = new QName(tokens.namespace(), tokens.localName());
        }
    }

    QName root() {
        return root;
    }

    boolean isNotification() {
        return root.getLocalPart().equals("notification")
                && switch (root.getNamespaceURI()) {
                    case Namespaces.NOTIFICATION,
                            Namespaces.DRAFT_NOTIFICATION,
                            Namespaces.NETMOD_NOTIFICATION,
                            Namespaces.BASE,
                            "" -> true;
                    default -> false;
                };
    }

    /** The name of the first child that is not the event time. */
    @Nullable
    QName type() {
        return type;
    }

    Optional<Instant> eventTime() {
        return Rfc3339.parse(time);
    }

    /** Whether the wrapper is RFC 5277's, with one event time and no comment or instruction around it. */
    boolean hasStandardWrapper() {
        return standardTime && !surrounded && root.getNamespaceURI().equals(Namespaces.NOTIFICATION);
    }

    /** Whether the content is inside the {@code <data>} element of the drafts. */
    boolean hasDataWrapper() {
        boolean draft = times == 0 || !root.getNamespaceURI().equals(Namespaces.NOTIFICATION);
        return draft && new QName(root.getNamespaceURI(), "data").equals(type);
    }
}
