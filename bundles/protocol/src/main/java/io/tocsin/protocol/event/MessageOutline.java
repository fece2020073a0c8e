package io.tocsin.protocol.event;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlTokens;
import java.util.Set;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** The root, event time and type of a message, found in the same pass that checks that it is well-formed. */
public final class MessageOutline {
    private static final int MAX_TIME_LENGTH = 256;
    private static final Set<String> HEADER_NAMES = Set.of("sysName", "sequenceNumber", "hostname", "sequence-number");

    private QName root = new QName("");
    private @Nullable QName type;
    private @Nullable QName firstHeader;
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
    public static boolean isEventTime(XmlTokens child) {
        return child.localName().equals("eventTime")
                || (child.localName().equals("event-time")
                        && child.namespace().equals(Namespaces.NOTIFICATION_ENVELOPE));
    }

    /** Whether a child of a notification says who sent it and when, and so is not its content. */
    public static boolean isHeader(XmlTokens child) {
        return child.namespace().equals(Namespaces.NOTIFICATION_SEQUENCING)
                || child.namespace().equals(Namespaces.NOTIFICATION_ENVELOPE)
                || HEADER_NAMES.contains(child.localName());
    }

    private void note(int kind, XmlTokens tokens) {
        switch (kind) {
            case XMLStreamConstants.START_ELEMENT -> enter(tokens);
            case XMLStreamConstants.END_ELEMENT -> inTime = false;
            case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA -> {
                if (inTime && time.length() < MAX_TIME_LENGTH) {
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
        } else if (type == null && !isHeader(tokens)) {
            type = new QName(tokens.namespace(), tokens.localName());
        } else if (type == null && firstHeader == null) {
            firstHeader = new QName(tokens.namespace(), tokens.localName());
        }
    }

    QName root() {
        return root;
    }

    boolean isNotification() {
        return isEnvelope()
                || (root.getLocalPart().equals("notification")
                        && switch (root.getNamespaceURI()) {
                            case Namespaces.NOTIFICATION,
                                    Namespaces.DRAFT_NOTIFICATION,
                                    Namespaces.NETMOD_NOTIFICATION,
                                    Namespaces.BASE,
                                    "" -> true;
                            default -> false;
                        });
    }

    /** Returns the name of the first child that is neither the event time nor a header, or else of the first header. */
    @Nullable
    QName type() {
        return type != null ? type : firstHeader;
    }

    /** Returns the start of the event time as the device wrote it, which is empty if there is none. */
    String timeText() {
        return time.length() > MAX_TIME_LENGTH ? time.substring(0, MAX_TIME_LENGTH) : time;
    }

    /** Whether the wrapper is RFC 5277's, with one event time and no comment or instruction around it. */
    boolean hasStandardWrapper() {
        return standardTime && !surrounded && root.getNamespaceURI().equals(Namespaces.NOTIFICATION);
    }

    /** Returns the local names that a child may have which only wraps the content, as in the drafts. */
    Set<String> contentWrappers() {
        if (isEnvelope()) {
            return Set.of("contents", "notification-contents");
        }
        boolean draft = times == 0 || !root.getNamespaceURI().equals(Namespaces.NOTIFICATION);
        return draft && new QName(root.getNamespaceURI(), "data").equals(type) ? Set.of("data") : Set.of();
    }

    private boolean isEnvelope() {
        return root.getLocalPart().equals("envelope")
                && root.getNamespaceURI().equals(Namespaces.NOTIFICATION_ENVELOPE);
    }
}
