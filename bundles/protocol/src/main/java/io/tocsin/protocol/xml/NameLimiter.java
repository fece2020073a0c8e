package io.tocsin.protocol.xml;

import java.util.HashSet;
import java.util.Set;

/**
 * Refuses a document with so many names that Aalto, which has no such limits, would take minutes or gigabytes over it.
 * It must be done beforehand, since one step of the parser reads a whole start tag. What is not well-formed is left
 * for the parser to find.
 */
final class NameLimiter {
    /** Of different names in a document, and of attributes in a tag. */
    static final int LIMIT = 20_000;

    private static final int SHORTEST_USE = "<a/>".length();

    private final byte[] xml;
    private final Set<Long> names = new HashSet<>();
    private final long[] recent = new long[1024];
    private int at;

    private NameLimiter(byte[] xml) {
        this.xml = xml;
    }

    static void check(byte[] xml) throws XmlException {
        if (xml.length > LIMIT * SHORTEST_USE) {
            new NameLimiter(xml).scan();
        }
    }

    private void scan() throws XmlException {
        while (at < xml.length) {
            if (xml[at++] != '<' || skip("/")) {
                continue;
            }
            if (skip("!--")) {
                skipPast("-->");
            } else if (skip("![CDATA[")) {
                skipPast("]]>");
            } else if (skip("?")) {
                name();
                skipPast("?>");
            } else {
                startTag();
            }
        }
    }

    private void startTag() throws XmlException {
        int attributes = 0;
        while (at < xml.length && xml[at] != '>') {
            if (isInName(xml[at])) {
                name();
            } else if (skip("\"")) {
                skipPast("\"");
            } else if (skip("'")) {
                skipPast("'");
            } else if (xml[at++] == '=' && ++attributes > LIMIT) {
                throw new XmlException("an element has more than the limit of " + LIMIT + " attributes");
            }
        }
    }

    private void name() throws XmlException {
        long hash = 0xcbf29ce484222325L;
        while (at < xml.length && isInName(xml[at])) {
            hash = (hash ^ xml[at++]) * 0x100000001b3L; // FNV-1a
        }
        int slot = (int) (hash & (recent.length - 1));
        if (recent[slot] != hash && names.add(hash) && names.size() > LIMIT) {
            throw new XmlException("the message has more than the limit of " + LIMIT + " different names");
        }
        recent[slot] = hash;
    }

    private boolean skip(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (at + i >= xml.length || xml[at + i] != text.charAt(i)) {
                return false;
            }
        }
        at += text.length();
        return true;
    }

    private void skipPast(String end) {
        while (at < xml.length && !skip(end)) {
            at++;
        }
    }

    private static boolean isInName(byte b) {
        return b < 0 || b >= 'A' || b == '-' || b == '.' || (b >= '0' && b <= ':');
    }
}
