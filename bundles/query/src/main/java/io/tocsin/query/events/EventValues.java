package io.tocsin.query.events;

import io.tocsin.api.Event;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * Reads the values of an event, which needs no YANG model. A value is the text of a leaf, or any text that stands beside
 * other elements. The notification's own {@code eventTime} is none.
 */
final class EventValues {
    /** Receives values in document order. */
    interface Visitor {
        /**
         * Takes one value, and returns whether more are wanted.
         *
         * @param name the local name of its element
         * @param value with its white space {@linkplain #collapse collapsed}
         * @param atTop whether the element is a child of the notification itself
         */
        boolean visit(String name, String value, boolean atTop);
    }

    private final Visitor visitor;
    private final Deque<String> open = new ArrayDeque<>();
    private final StringBuilder text = new StringBuilder();
    private boolean inLeaf;

    private EventValues(Visitor visitor) {
        this.visitor = visitor;
    }

    /** Visits the values of the whole event, until the visitor has had enough. */
    static void read(Event event, Visitor visitor) {
        read(bytes(event), visitor);
    }

    /** Visits the values of a notification. Where its XML is cut off, the last value is as much as there is of it. */
    static void read(byte[] xml, Visitor visitor) {
        EventValues values = new EventValues(visitor);
        try {
            XmlCursor.read(xml, Integer.MAX_VALUE, values::walk);
        } catch (XmlException cutOff) {
            values.endText(values.inLeaf);
        }
    }

    /** Returns the event's XML, without a copy where that is possible. Nobody may write to it. */
    static byte[] bytes(Event event) {
        return event instanceof LoggedEvent logged
                ? logged.entry().xml()
                : event.xml().getBytes(StandardCharsets.UTF_8);
    }

    /** Removes XML's white space from both ends, and turns each run of it in between into one space. */
    static String collapse(CharSequence text) {
        StringBuilder collapsed = new StringBuilder(text.length());
        boolean afterSpace = false;
        for (int at = 0; at < text.length(); at++) {
            char c = text.charAt(at);
            boolean space = c == ' ' || c == '\t' || c == '\n' || c == '\r';
            if (!space) {
                if (afterSpace && !collapsed.isEmpty()) {
                    collapsed.append(' ');
                }
                collapsed.append(c);
            }
            afterSpace = space;
        }
        return collapsed.toString();
    }

    private boolean walk(XmlCursor cursor) throws XMLStreamException, XmlException {
        XMLStreamReader token = cursor.token();
        boolean wantsMore = true;
        while (wantsMore && token.hasNext()) {
            switch (cursor.next()) {
                case XMLStreamConstants.START_ELEMENT -> {
                    wantsMore = endText(false);
                    open.push(token.getLocalName());
                    inLeaf = true;
                }
                case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA ->
                    text.append(token.getTextCharacters(), token.getTextStart(), token.getTextLength());
                case XMLStreamConstants.END_ELEMENT -> {
                    wantsMore = endText(inLeaf);
                    open.pop();
                    inLeaf = false;
                }
                default -> {}
            }
        }
        return wantsMore;
    }

    private boolean endText(boolean isLeaf) {
        String value = collapse(text);
        text.setLength(0);
        if (open.size() < 2 || (value.isEmpty() && !isLeaf)) {
            return true;
        }
        boolean atTop = open.size() == 2;
        return (atTop && open.element().equals("eventTime")) || visitor.visit(open.element(), value, atTop);
    }
}
