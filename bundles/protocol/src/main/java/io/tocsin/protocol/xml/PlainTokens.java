package io.tocsin.protocol.xml;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.xml.XMLConstants;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;

/**
 * A fast reader for plain XML, which means a short ASCII document that holds only elements, attributes, text and the
 * five predefined entities. It gives up on anything else, well-formed or not, and {@link XmlTokens#read} then starts
 * again with Aalto. This class therefore never has to explain an error.
 *
 * <p>Aalto reads all of XML, but using it takes a third of the time of collecting an event, much of that for setting it
 * up.
 */
final class PlainTokens implements XmlTokens {
    /** A document up to this size is too short to reach the limits of {@link NameLimiter}. */
    private static final int MAX_BYTES = 64 << 10;

    /** Bounds the attributes in a tag and the declarations in scope, because both are searched linearly. */
    private static final int MAX_ATTRIBUTES = 16;

    private static final List<String> ENTITIES = List.of("&lt;", "&gt;", "&quot;", "&apos;", "&amp;");
    private static final String ENTITY_VALUES = "<>\"'&";

    private static final int SPACE = 1;
    private static final int NAME_START = 2;
    private static final int NAME = 4;
    private static final int TEXT = 8;
    private static final int VALUE = 16;
    private static final byte[] CHARACTER_CLASSES = characterClasses();

    private final byte[] xml;
    private final int maxDepth;
    private int position;
    private int depth;

    /**
     * Holds three values for each open element: the start and the end of its name, and the number of declarations that
     * were in scope before it.
     */
    private int[] openElements = new int[3 * 6];

    private final List<Declaration> scope = new ArrayList<>(4);
    private List<Attribute> attributes = List.of();
    private boolean emptyTag;

    /** This and the next two fields locate the current name or text. A prefix ends just before the local name. */
    private int tokenStart;

    private int localNameStart;
    private int tokenEnd;
    private boolean verbatim;

    PlainTokens(byte[] xml, int maxDepth) throws XMLStreamException {
        // Since the last byte is '>', no run of spaces or name characters can pass the end of the array.
        require(xml.length > 1 && xml.length <= MAX_BYTES && xml[0] == '<' && xml[xml.length - 1] == '>');
        this.xml = xml;
        this.maxDepth = maxDepth;
    }

    private static byte[] characterClasses() {
        byte[] characterClasses = new byte[256];
        for (char c = 0; c < 0x7F; c++) {
            boolean nameStart = Character.isLetter(c) || c == '_';
            int kinds = nameStart ? NAME_START : 0;
            kinds |= nameStart || "0123456789-.".indexOf(c) >= 0 ? NAME : 0;
            kinds |= " \t\n\r".indexOf(c) >= 0 ? SPACE : 0;
            kinds |= (c >= ' ' && "<>&".indexOf(c) < 0) || c == '\t' || c == '\n' ? TEXT : 0;
            kinds |= c >= ' ' && "<>&\"'".indexOf(c) < 0 ? VALUE : 0;
            characterClasses[c] = (byte) kinds;
        }
        return characterClasses;
    }

    @Override
    public int next() throws XMLStreamException {
        if (emptyTag) {
            emptyTag = false;
            return closeElement();
        }
        if (depth == 0 && position > 0) {
            require(position == xml.length);
            return XMLStreamConstants.END_DOCUMENT;
        }
        require(position < xml.length);
        if (xml[position] != '<') {
            return readText();
        }
        return xml[position + 1] == '/' ? readEndTag() : readStartTag();
    }

    private int readText() throws XMLStreamException {
        tokenStart = position;
        verbatim = true;
        for (skip(TEXT); xml[position] != '<'; skip(TEXT)) {
            if (xml[position] == '&') {
                verbatim = false;
                skipEntity();
            } else {
                verbatim &= xml[position] != '\r';
                require(xml[position] == '\r' || (xml[position] == '>' && xml[position - 1] != ']'));
                require(++position < xml.length);
            }
        }
        tokenEnd = position;
        return XMLStreamConstants.CHARACTERS;
    }

    private void skipEntity() throws XMLStreamException {
        int start = position++;
        skip(NAME);
        require(xml[position++] == ';' && ENTITIES.contains(SymbolTable.of(xml, start, position)));
    }

    private int readStartTag() throws XMLStreamException {
        require(depth < maxDepth);
        if (3 * depth == openElements.length) {
            openElements = Arrays.copyOf(openElements, 2 * openElements.length);
        }
        tokenStart = ++position;
        localNameStart = skipName();
        tokenEnd = position;
        openElements[3 * depth] = tokenStart;
        openElements[3 * depth + 1] = tokenEnd;
        openElements[3 * depth + 2] = scope.size();
        depth++;
        attributes = List.of();
        if (xml[position] != '>') {
            readAttributes();
            emptyTag = xml[position] == '/';
            position += emptyTag ? 1 : 0;
        }
        require(xml[position++] == '>'
                && !isReserved(tokenStart)
                && (localNameStart == tokenStart || !namespace().isEmpty()));
        return XMLStreamConstants.START_ELEMENT;
    }

    private void readAttributes() throws XMLStreamException {
        int before = position;
        for (skip(SPACE); xml[position] != '>' && xml[position] != '/'; skip(SPACE)) {
            require(position > before && attributes.size() < MAX_ATTRIBUTES && scope.size() < MAX_ATTRIBUTES);
            readAttribute();
            before = position;
        }
        // A prefix may be declared after its use.
        for (int i = 0; i < attributes.size(); i++) {
            Attribute read = attributes.get(i);
            if (!read.prefix().isEmpty()) {
                String namespace = resolve(read.prefix());
                require(!namespace.isEmpty());
                attributes.set(i, new Attribute(namespace, read.prefix(), read.localName(), read.value()));
            }
        }
    }

    private void readAttribute() throws XMLStreamException {
        int start = position;
        int local = skipName();
        String prefix = SymbolTable.of(xml, start, Math.max(start, local - 1));
        String name = SymbolTable.of(xml, local, position);
        require(xml[position++] == '=' && (xml[position] == '"' || xml[position] == '\''));
        int value = ++position;
        skip(VALUE);
        require(xml[position] == xml[value - 1]);
        if (prefix.isEmpty() && name.equals("xmlns")) {
            declare("", SymbolTable.of(xml, value, position));
        } else if (prefix.equals("xmlns")) {
            require(!isReserved(local) && position > value);
            declare(name, SymbolTable.of(xml, value, position));
        } else {
            require(!isReserved(start)
                    && attributes.stream().noneMatch(other -> other.localName().equals(name)));
            attributes = attributes.isEmpty() ? new ArrayList<>(2) : attributes;
            attributes.add(new Attribute("", prefix, name, string(value, position)));
        }
        position++;
    }

    private void declare(String prefix, String namespace) throws XMLStreamException {
        require(!namespace.equals(XMLConstants.XML_NS_URI) && !namespace.equals(XMLConstants.XMLNS_ATTRIBUTE_NS_URI));
        for (int i = outerScope(); i < scope.size(); i++) {
            require(!scope.get(i).prefix().equals(prefix));
        }
        scope.add(new Declaration(prefix, namespace));
    }

    private int readEndTag() throws XMLStreamException {
        require(depth > 0);
        int name = openElements[3 * depth - 3];
        int length = openElements[3 * depth - 2] - name;
        int end = position + "</".length() + length;
        require(end < xml.length && xml[end] == '>' && Arrays.equals(xml, name, name + length, xml, end - length, end));
        position = end + 1;
        return closeElement();
    }

    private int closeElement() {
        while (scope.size() > outerScope()) {
            scope.remove(scope.size() - 1);
        }
        depth--;
        return XMLStreamConstants.END_ELEMENT;
    }

    /** Returns how many of the declarations in scope were made outside the innermost open element. */
    private int outerScope() {
        return openElements[3 * depth - 1];
    }

    /** Skips a qualified name, and returns the position at which its local part starts. */
    private int skipName() throws XMLStreamException {
        int local = position;
        skipNamePart();
        if (xml[position] == ':') {
            local = ++position;
            skipNamePart();
        }
        return local;
    }

    private void skipNamePart() throws XMLStreamException {
        require((CHARACTER_CLASSES[xml[position] & 0xFF] & NAME_START) != 0);
        skip(NAME);
    }

    private void skip(int kind) {
        byte[] bytes = xml;
        int next = position;
        while ((CHARACTER_CLASSES[bytes[next] & 0xFF] & kind) != 0) {
            next++;
        }
        position = next;
    }

    /** Names that start with {@code xml} have rules of their own. */
    private boolean isReserved(int name) {
        return xml[name] == 'x' && xml[name + 1] == 'm' && xml[name + 2] == 'l';
    }

    private String resolve(String prefix) {
        for (int i = scope.size() - 1; i >= 0; i--) {
            if (scope.get(i).prefix().equals(prefix)) {
                return scope.get(i).namespace();
            }
        }
        return "";
    }

    private String string(int start, int end) {
        return new String(xml, start, end - start, StandardCharsets.ISO_8859_1);
    }

    private static void require(boolean plain) throws XMLStreamException {
        if (!plain) {
            throw new NotPlainException();
        }
    }

    @Override
    public int depth() {
        return depth;
    }

    @Override
    public String namespace() {
        return resolve(prefix());
    }

    @Override
    public String prefix() {
        return localNameStart == tokenStart ? "" : SymbolTable.of(xml, tokenStart, localNameStart - 1);
    }

    @Override
    public String localName() {
        return SymbolTable.of(xml, localNameStart, tokenEnd);
    }

    @Override
    public List<Attribute> attributes() {
        return attributes;
    }

    @Override
    public List<Declaration> declarations() {
        return scope.size() == outerScope() ? List.of() : List.copyOf(scope.subList(outerScope(), scope.size()));
    }

    @Override
    public String text() {
        String text = string(tokenStart, tokenEnd);
        if (!verbatim) {
            text = text.replace("\r\n", "\n").replace('\r', '\n');
            for (int i = 0; i < ENTITIES.size(); i++) {
                text = text.replace(ENTITIES.get(i), ENTITY_VALUES.substring(i, i + 1));
            }
        }
        return text;
    }

    /** Signals that the document is not plain. It has no stack trace, since some devices cause one for every event. */
    private static final class NotPlainException extends XMLStreamException {
        private static final long serialVersionUID = 1L;

        @Override
        public synchronized Throwable fillInStackTrace() {
            return this;
        }
    }
}
