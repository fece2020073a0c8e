package io.tocsin.internal.log;

import java.io.ByteArrayInputStream;
import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Finds the text of elements by their local names, in one pass over a stored notification. */
final class ElementValues {
    private static final ThreadLocal<XMLInputFactory> PARSERS = ThreadLocal.withInitial(() -> {
        XMLInputFactory factory = XMLInputFactory.newFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        return factory;
    });

    private final List<String> wanted;
    private final boolean fromTop;
    private final List<String> open = new ArrayList<>();
    private final List<StringBuilder> found = new ArrayList<>();
    private final List<StringBuilder> collecting = new ArrayList<>();

    private ElementValues(String path) {
        fromTop = path.startsWith("/");
        wanted = List.of((fromTop ? path.substring(1) : path).split("/", -1));
        if (wanted.stream().anyMatch(name -> !name.matches("[^\\s:\\[\\]@*()]+"))) {
            throw new IllegalArgumentException("\"" + path + "\" is not a path of local names, such as entity/card");
        }
    }

    static List<String> at(String path, byte[] notification) {
        try {
            XMLStreamReader reader = PARSERS.get().createXMLStreamReader(new ByteArrayInputStream(notification));
            reader.nextTag();
            return new ElementValues(path).read(reader);
        } catch (XMLStreamException e) {
            throw new IllegalStateException("a stored event is not well-formed", e);
        }
    }

    private List<String> read(XMLStreamReader reader) throws XMLStreamException {
        while (reader.hasNext()) {
            switch (reader.next()) {
                case XMLStreamConstants.START_ELEMENT -> enter(reader.getLocalName());
                case XMLStreamConstants.END_ELEMENT -> leave();
                case XMLStreamConstants.CHARACTERS, XMLStreamConstants.CDATA, XMLStreamConstants.SPACE ->
                    collecting.forEach(text -> text.append(reader.getText()));
                default -> {}
            }
        }
        return found.stream().map(text -> text.toString().trim()).toList();
    }

    private void enter(String name) {
        open.add(name);
        if (isAtPath()) {
            StringBuilder text = new StringBuilder();
            found.add(text);
            collecting.add(text);
        }
    }

    private void leave() {
        if (isAtPath()) {
            collecting.remove(collecting.size() - 1);
        }
        if (!open.isEmpty()) {
            open.remove(open.size() - 1);
        }
    }

    private boolean isAtPath() {
        int above = open.size() - wanted.size();
        return (fromTop ? above == 0 : above >= 0)
                && open.subList(above, open.size()).equals(wanted)
                && !open.get(0).equals("eventTime");
    }
}
