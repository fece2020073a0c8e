package io.tocsin.protocol.xml;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.xml.XMLConstants;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;

/**
 * Reads plain XML: a short document in ASCII that is one element, with only elements, attributes, text and the five
 * predefined entities. It gives up at anything else, well-formed or not, and so never has to explain an error.
 *
 * <p>Aalto reads all of XML, but takes a third of the time of collecting an event, much of it to set itself up.
 */
final class PlainTokens implements XmlTokens {
    /** Too short for the limits of {@link NameLimiter} to matter. */
    private static final int MOST_BYTES = 64 << 10;

    /** In a tag, and declared at a time. They are searched one by one. */
    private static final int MOST_ATTRIBUTES = 16;

    private static final List<String> ENTITIES = List.of("&lt;", "&gt;", "&quot;", "&apos;", "&amp;");
    private static final String ENTITY_VALUES = "<>\"'&";

    private static final int SPACE = 1;
    private static final int NAME_START = 2;
    private static final int NAME = 4;
    private static final int TEXT = 8;
    private static final int VALUE = 16;
    private static final byte[] CLASSES = classes();

    private final byte[] xml;
    private final int maxDepth;
    private int at;
    private int depth;

    /** For each open element: where its name starts and ends, and how many declarations were in scope before it. */
    private int[] open = new int[3 * 6];

    private final List<Declaration> scope = new ArrayList<>(4);
    private List<Attribute> attributes = List.of();
    private boolean emptyTag;

    /** Of the current name or text. A name's prefix ends just before its local part. */
    private int from;

    private int localFrom;
    private int to;
    private boolean verbatim;

    PlainTokens(byte[] xml, int maxDepth) throws XMLStreamException {
        // With this last byte, no run of spaces or name characters can reach the end of the array.
        require(xml.length > 1 && xml.length <= MOST_BYTES && xml[0] == '<' && xml[xml.length - 1] == '>');
        this.xml = xml;
        this.maxDepth = maxDepth;
    }

    private static byte[] classes() {
        byte[] classes = new byte[256];
        for (char c = 0; c < 0x7F; c++) {
            boolean nameStart = Character.isLetter(c) || c == '_';
            int kinds = nameStart ? NAME_START : 0;
            kinds |= nameStart || "0123456789-.".indexOf(c) >= 0 ? NAME : 0;
            kinds |= " \t\n\r".indexOf(c) >= 0 ? SPACE : 0;
            kinds |= (c >= ' ' && "<>&".indexOf(c) < 0) || c == '\t' || c == '\n' ? TEXT : 0;
            kinds |= c >= ' ' && "<>&\"'".indexOf(c) < 0 ? VALUE : 0;
            classes[c] = (byte) kinds;
        }
        return classes;
    }

    @Override
    public int next() throws XMLStreamException {
        if (emptyTag) {
            emptyTag = false;
            return close();
        }
        if (depth == 0 && at > 0) {
            require(at == xml.length);
            return XMLStreamConstants.END_DOCUMENT;
        }
        require(at < xml.length);
        if (xml[at] != '<') {
            return readText();
        }
        return xml[at + 1] == '/' ? readEndTag() : readStartTag();
    }

    private int readText() throws XMLStreamException {
        from = at;
        verbatim = true;
        for (skip(TEXT); xml[at] != '<'; skip(TEXT)) {
            if (xml[at] == '&') {
                verbatim = false;
                skipEntity();
            } else {
                verbatim &= xml[at] != '\r';
                require(xml[at] == '\r' || (xml[at] == '>' && xml[at - 1] != ']'));
                require(++at < xml.length);
            }
        }
        to = at;
        return XMLStreamConstants.CHARACTERS;
    }

    private void skipEntity() throws XMLStreamException {
        int start = at++;
        skip(NAME);
        require(xml[at++] == ';' && ENTITIES.contains(SymbolTable.of(xml, start, at)));
    }

    private int readStartTag() throws XMLStreamException {
        require(depth < maxDepth);
        if (3 * depth == open.length) {
            open = Arrays.copyOf(open, 2 * open.length);
        }
        from = ++at;
        localFrom = skipName();
        to = at;
        open[3 * depth] = from;
        open[3 * depth + 1] = to;
        open[3 * depth + 2] = scope.size();
        depth++;
        attributes = List.of();
        if (xml[at] != '>') {
            readAttributes();
            emptyTag = xml[at] == '/';
            at += emptyTag ? 1 : 0;
        }
        require(xml[at++] == '>'
                && !isReserved(from)
                && (localFrom == from || !namespace().isEmpty()));
        return XMLStreamConstants.START_ELEMENT;
    }

    private void readAttributes() throws XMLStreamException {
        int before = at;
        for (skip(SPACE); xml[at] != '>' && xml[at] != '/'; skip(SPACE)) {
            require(at > before && attributes.size() < MOST_ATTRIBUTES && scope.size() < MOST_ATTRIBUTES);
            readAttribute();
            before = at;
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
        int start = at;
        int local = skipName();
        String prefix = SymbolTable.of(xml, start, Math.max(start, local - 1));
        String name = SymbolTable.of(xml, local, at);
        require(xml[at++] == '=' && (xml[at] == '"' || xml[at] == '\''));
        int value = ++at;
        skip(VALUE);
        require(xml[at] == xml[value - 1]);
        if (prefix.isEmpty() && name.equals("xmlns")) {
            declare("", SymbolTable.of(xml, value, at));
        } else if (prefix.equals("xmlns")) {
            require(!isReserved(local) && at > value);
            declare(name, SymbolTable.of(xml, value, at));
        } else {
            require(!isReserved(start)
                    && attributes.stream().noneMatch(other -> other.localName().equals(name)));
            attributes = attributes.isEmpty() ? new ArrayList<>(2) : attributes;
            attributes.add(new Attribute("", prefix, name, string(value, at)));
        }
        at++;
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
        int name = open[3 * depth - 3];
        int length = open[3 * depth - 2] - name;
        int end = at + "</".length() + length;
        require(end < xml.length && xml[end] == '>' && Arrays.equals(xml, name, name + length, xml, end - length, end));
        at = end + 1;
        return close();
    }

    private int close() {
        while (scope.size() > outerScope()) {
            scope.remove(scope.size() - 1);
        }
        depth--;
        return XMLStreamConstants.END_ELEMENT;
    }

    /** How many of the declarations in scope were made outside the innermost open element. */
    private int outerScope() {
        return open[3 * depth - 1];
    }

    /** Gives the start of the local part. */
    private int skipName() throws XMLStreamException {
        int local = at;
        skipNamePart();
        if (xml[at] == ':') {
            local = ++at;
            skipNamePart();
        }
        return local;
    }

    private void skipNamePart() throws XMLStreamException {
        require((CLASSES[xml[at] & 0xFF] & NAME_START) != 0);
        skip(NAME);
    }

    private void skip(int kind) {
        byte[] bytes = xml;
        int next = at;
        while ((CLASSES[bytes[next] & 0xFF] & kind) != 0) {
            next++;
        }
        at = next;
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
            throw new NotPlain();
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
        return localFrom == from ? "" : SymbolTable.of(xml, from, localFrom - 1);
    }

    @Override
    public String localName() {
        return SymbolTable.of(xml, localFrom, to);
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
        String text = string(from, to);
        if (!verbatim) {
            text = text.replace("\r\n", "\n").replace('\r', '\n');
            for (int i = 0; i < ENTITIES.size(); i++) {
                text = text.replace(ENTITIES.get(i), ENTITY_VALUES.substring(i, i + 1));
            }
        }
        return text;
    }

    /** It has no stack trace, since some devices cause one with every event. */
    private static final class NotPlain extends XMLStreamException {
        private static final long serialVersionUID = 1L;

        @Override
        public synchronized Throwable fillInStackTrace() {
            return this;
        }
    }
}
