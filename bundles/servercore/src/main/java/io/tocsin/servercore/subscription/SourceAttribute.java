package io.tocsin.servercore.subscription;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlWriter;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.w3c.dom.Element;

/**
 * Puts the {@code source} attribute on events, and takes off one that came with them. Only the start tag is replaced,
 * and a source nearly always repeats its start tag, so an event costs one comparison. It is thread-safe.
 */
public final class SourceAttribute {
    private static final String ATTRIBUTE = "source";
    private static final int MAX_SOURCES = 20_000;
    private static final int MAX_CACHED_TAG_LENGTH = 1024;

    /** Pairs a start tag as it is stored with the one that is sent in its place. */
    @SuppressWarnings("ArrayRecordComponent")
    public record Replacement(byte[] stored, byte[] sent, boolean namesSource) {
        boolean fits(byte[] xml) {
            return xml.length > stored.length && Arrays.equals(stored, 0, stored.length, xml, 0, stored.length);
        }
    }

    private final Map<String, Replacement> latestBySource = new ConcurrentHashMap<>();

    /** Returns the replacement for the start tag of a well-formed {@code <notification>}. */
    public Replacement of(String source, byte[] xml, boolean namesSource) {
        Replacement known = latestBySource.get(source);
        if (known != null && known.namesSource() == namesSource && known.fits(xml)) {
            return known;
        }
        byte[] stored = Arrays.copyOf(xml, endOfStartTag(xml));
        Replacement made = new Replacement(stored, rewrite(stored, namesSource ? source : ""), namesSource);
        if (stored.length <= MAX_CACHED_TAG_LENGTH) {
            if (latestBySource.size() >= MAX_SOURCES) {
                latestBySource.clear();
            }
            latestBySource.put(source, made);
        }
        return made;
    }

    private static int endOfStartTag(byte[] xml) {
        int at = 0;
        for (byte quote = 0; quote != 0 || xml[at] != '>'; at++) {
            if (quote == 0 && (xml[at] == '"' || xml[at] == '\'')) {
                quote = xml[at];
            } else if (xml[at] == quote) {
                quote = 0;
            }
        }
        return at + 1;
    }

    private static byte[] rewrite(byte[] tag, String source) {
        Element wrapper;
        try {
            wrapper = Xml.parse(new String(tag, 0, tag.length - 1, StandardCharsets.UTF_8) + "/>");
        } catch (XmlException e) {
            throw new IllegalStateException("a stored event is not well-formed", e);
        }
        wrapper.removeAttributeNS(Namespaces.TOCSIN, ATTRIBUTE);
        if (!source.isEmpty()) {
            Map<String, String> declared = Xml.namespacesInScope(wrapper);
            String prefix = "tocsin";
            for (int n = 1; !declared.getOrDefault(prefix, Namespaces.TOCSIN).equals(Namespaces.TOCSIN); n++) {
                prefix = "tocsin" + n;
            }
            wrapper.setAttributeNS(Namespaces.TOCSIN, prefix + ":" + ATTRIBUTE, source);
        }
        String empty = new XmlWriter().element(wrapper).toString();
        return (empty.substring(0, empty.length() - "/>".length()) + ">").getBytes(StandardCharsets.UTF_8);
    }
}
