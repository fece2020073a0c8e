package io.tocsin.protocol.xml;

import java.util.HashSet;
import java.util.Set;

/**
 * Refuses a document that has so many names that Aalto, which has no limit on them, would need minutes or gigabytes to
 * parse it. The check runs before parsing, because Aalto reads a whole start tag in one step. It does not check that
 * the document is well-formed, which is left to the parser.
 */
final class NameLimiter {
    /** The maximum number of different names in a document, and of attributes in one tag. */
    static final int LIMIT = 20_000;

    private static final int MIN_BYTES_PER_NAME = "<a/>".length();

    private final byte[] xml;
    private final Set<Long> nameHashes = new HashSet<>();
    private final long[] recentHashes = new long[1024];
    private int position;

    private NameLimiter(byte[] xml) {
        this.xml = xml;
    }

    static void check(byte[] xml) throws XmlException {
        if (xml.length > LIMIT * MIN_BYTES_PER_NAME) {
            new NameLimiter(xml).scan();
        }
    }

    private void scan() throws XmlException {
        while (position < xml.length) {
            if (xml[position++] != '<' || skip("/")) {
                continue;
            }
            if (skip("!--")) {
                skipPast("-->");
            } else if (skip("![CDATA[")) {
                skipPast("]]>");
            } else if (skip("?")) {
                countName();
                skipPast("?>");
            } else {
                scanStartTag();
            }
        }
    }

    private void scanStartTag() throws XmlException {
        int attributes = 0;
        while (position < xml.length && xml[position] != '>') {
            if (isInName(xml[position])) {
                countName();
            } else if (skip("\"")) {
                skipPast("\"");
            } else if (skip("'")) {
                skipPast("'");
            } else if (xml[position++] == '=' && ++attributes > LIMIT) {
                throw new XmlException("an element has more than the limit of " + LIMIT + " attributes");
            }
        }
    }

    private void countName() throws XmlException {
        long hash = 0xcbf29ce484222325L;
        while (position < xml.length && isInName(xml[position])) {
            hash = (hash ^ xml[position++]) * 0x100000001b3L; // FNV-1a
        }
        int slot = (int) (hash & (recentHashes.length - 1));
        if (recentHashes[slot] != hash && nameHashes.add(hash) && nameHashes.size() > LIMIT) {
            throw new XmlException("the message has more than the limit of " + LIMIT + " different names");
        }
        recentHashes[slot] = hash;
    }

    private boolean skip(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (position + i >= xml.length || xml[position + i] != text.charAt(i)) {
                return false;
            }
        }
        position += text.length();
        return true;
    }

    private void skipPast(String end) {
        while (position < xml.length && !skip(end)) {
            position++;
        }
    }

    private static boolean isInName(byte b) {
        return b < 0 || b >= 'A' || b == '-' || b == '.' || (b >= '0' && b <= ':');
    }
}
