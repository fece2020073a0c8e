package io.tocsin.shell.events;

import io.tocsin.api.Event;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** An event's leaves as {@code name=value}, in document order but with a severity first. It needs no YANG model. */
final class EventSummary {
    private static final int MAX_LENGTH = 1000;
    private static final Pattern SPACE = Pattern.compile("\\s+");

    private final List<String> leaves = new ArrayList<>();
    private final StringBuilder text = new StringBuilder();
    private int length;
    private boolean inLeaf;
    private boolean hasSeverity;

    private EventSummary() {}

    static String of(Event event) {
        ByteBuffer stored = event.bytes();
        byte[] xml = new byte[stored.remaining()];
        stored.get(xml);
        try {
            return XmlCursor.read(xml, Integer.MAX_VALUE, new EventSummary()::read);
        } catch (XmlException e) {
            return e.getMessage();
        }
    }

    private String read(XmlCursor cursor) throws XMLStreamException, XmlException {
        XMLStreamReader token = cursor.token();
        while (length <= MAX_LENGTH && token.hasNext()) {
            switch (cursor.next()) {
                case XMLStreamConstants.START_ELEMENT -> {
                    inLeaf = true;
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
