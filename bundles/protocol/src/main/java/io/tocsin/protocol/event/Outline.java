package io.tocsin.protocol.event;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import java.time.Instant;
import java.util.Optional;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** What one pass over a message finds out, beyond that it is well-formed. */
final class Outline {
    private static final int LONGEST_TIME = 256;

    private QName root = new QName("");
    private @Nullable QName type;
    private String time = "";
    private int times;
    private boolean inTime;
    private boolean standardTime;
    private boolean surrounded;

    private Outline() {}

    static Outline of(XmlCursor cursor) throws XMLStreamException, XmlException {
        Outline outline = new Outline();
        for (int kind = cursor.next(); kind != XMLStreamConstants.END_DOCUMENT; kind = cursor.next()) {
            if (cursor.depth() <= 2) {
                outline.note(kind, cursor);
            }
        }
        if (outline.root.getLocalPart().isEmpty()) {
            throw new XmlException("not well-formed XML: there is no element");
        }
        return outline;
    }

    /** Whether a child of a notification is its event time. Some devices put that in no namespace, or their own. */
    static boolean isEventTime(XmlCursor child) {
        return child.token().getLocalName().equals("eventTime");
    }

    private void note(int kind, XmlCursor cursor) {
        switch (kind) {
            case XMLStreamConstants.START_ELEMENT -> enter(cursor);
            case XMLStreamConstants.END_ELEMENT -> inTime = false;
            case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA -> {
                if (inTime && time.length() < LONGEST_TIME) {
                    String text = cursor.token().getText();
                    time = time.isEmpty() ? text.stripLeading() : time + text;
                }
            }
            default -> surrounded |= cursor.depth() == 0;
        }
    }

    private void enter(XmlCursor cursor) {
        if (cursor.depth() == 1) {
            root = new QName(cursor.namespace(), cursor.token().getLocalName());
        } else if (isEventTime(cursor)) {
            inTime = ++times == 1;
            standardTime = inTime && cursor.namespace().equals(Namespaces.NOTIFICATION);
        } else if (type == null) {
            type = new QName(cursor.namespace(), cursor.token().getLocalName());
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
