package io.tocsin.shell.events;

import io.tocsin.api.Event;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * Summarises an event as its leaves in the form {@code name=value}. They are in document order, except that a severity
 * comes first. It needs no YANG model.
 */
final class EventSummary {
    private static final int MAX_LENGTH = 1000;
    /** A summary looks at no more of an event than this, so it costs little however large the event is. */
    private static final int MAX_READ_BYTES = 256 << 10;

    private static final Pattern SPACE = Pattern.compile("\\s+");

    private final List<String> leaves = new ArrayList<>();
    private final StringBuilder text = new StringBuilder();
    private String leafName = "";
    private int length;
    private boolean inLeaf;
    private boolean hasSeverity;

    private EventSummary() {}

    static String of(Event event) {
        ByteBuffer stored = event.bytes();
        byte[] xml = new byte[Math.min(stored.remaining(), MAX_READ_BYTES)];
        stored.get(xml);
        if (stored.hasRemaining()) {
            // The start of a tag ends a text that was cut, so that the parser still gives it.
            int end = xml.length - 1;
            while (end > 0 && (xml[end] & 0xC0) == 0x80) {
                end--;
            }
            xml = Arrays.copyOf(xml, end + 1);
            xml[end] = '<';
        }
        EventSummary summary = new EventSummary();
        try {
            return XmlCursor.read(xml, Integer.MAX_VALUE, summary::read);
        } catch (XmlException e) {
            return stored.hasRemaining() ? summary.upToCut() : e.getMessage();
        }
    }

    private String upToCut() {
        if (inLeaf) {
            leaf(leafName, false);
        }
        return Texts.shorten((String.join(" ", leaves) + " ...").strip(), MAX_LENGTH);
    }

    private String read(XmlCursor cursor) throws XMLStreamException, XmlException {
        XMLStreamReader token = cursor.token();
        while (length <= MAX_LENGTH && token.hasNext()) {
            switch (cursor.next()) {
                case XMLStreamConstants.START_ELEMENT -> {
                    inLeaf = true;
                    leafName = token.getLocalName();
                    text.setLength(0);
                }
                case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA -> text.append(token.getText());
                case XMLStreamConstants.END_ELEMENT -> {
                    if (inLeaf) {
                        leaf(token.getLocalName(), cursor.depth() == 1);
                    }
                    inLeaf = false;
                }
                default -> {}
            }
        }
        return Texts.shorten(String.join(" ", leaves), MAX_LENGTH);
    }

    private void leaf(String name, boolean atTop) {
        String value = SPACE.matcher(Texts.shorten(text.toString().strip(), MAX_LENGTH))
                .replaceAll(" ");
        if (atTop && (name.equals("eventTime") || value.isEmpty())) {
            return;
        }
        String leaf = value.isEmpty() ? name : name + "=" + (value.contains(" ") ? '"' + value + '"' : value);
        boolean leads = !hasSeverity && name.toLowerCase(Locale.ROOT).endsWith("severity");
        hasSeverity |= leads;
        leaves.add(leads ? 0 : leaves.size(), leaf);
        length += leaf.length() + 1;
    }
}
