package io.tocsin.protocol.xml;

import com.fasterxml.aalto.in.XmlScanner;
import com.fasterxml.aalto.util.XmlChars;
import javax.xml.stream.XMLStreamException;

/**
 * Checks the rules of Namespaces in XML 1.0 that Aalto does not check but clients do. It works on Aalto's scanner,
 * because StAX cannot tell {@code xmlns} from {@code xmlns:}.
 */
final class NamespaceRules {
    private NamespaceRules() {}

    static void checkStartTag(XmlScanner tag) throws XMLStreamException {
        if (tag.getName().getPrefix() != null) {
            checkAfterColon(tag.getName().getLocalName());
        } else if (tag.getName().getLocalName().equals("xmlns")) {
            throw new XMLStreamException("an element is named xmlns, which no DOM can hold");
        }
        for (int i = tag.getAttrCount() - 1; i >= 0; i--) {
            checkAfterColon(tag.getAttrLocalName(i));
        }
        for (int i = tag.getNsCount() - 1; i >= 0; i--) {
            String prefix = tag.getNamespacePrefix(i);
            if (prefix != null) {
                checkAfterColon(prefix);
                if (XmlCursor.orEmpty(tag.getNamespaceURI(i)).isEmpty()) {
                    throw new XMLStreamException("prefix " + prefix + " has an empty namespace");
                }
            }
        }
    }

    static void checkTarget(XmlScanner instruction) throws XMLStreamException {
        if (instruction.getName().getPrefix() != null) {
            throw new XMLStreamException("a processing instruction has a colon in its name");
        }
    }

    private static void checkAfterColon(String name) throws XMLStreamException {
        if (name.isEmpty() || !XmlChars.is10NameStartChar(name.charAt(0))) {
            throw new XMLStreamException("\"" + name + "\" is not a name that may follow a colon");
        }
    }
}
