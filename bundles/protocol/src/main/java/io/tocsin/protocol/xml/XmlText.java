package io.tocsin.protocol.xml;

import io.tocsin.internal.text.Texts;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * XML as characters, whatever encoding, byte-order mark or declaration it came with.
 *
 * @param text without byte-order mark, declaration, and surrounding space or control characters
 * @param repaired whether bytes or characters that XML 1.0 forbids had to become U+FFFD
 */
public record XmlText(String text, boolean repaired) {
    private static final int REPLACEMENT = 0xFFFD;
    private static final Pattern DECLARATION = Pattern.compile("\\A(?:[\\x00-\\x20\\uFEFF]|<\\?xml\\s[^>]*+>)*+");
    private static final Pattern ENCODING = Pattern.compile("\\A\\s*+<\\?xml\\s[^>]*?encoding\\s*=\\s*[\"']([^\"'>]+)");
    private static final Pattern REFERENCE = Pattern.compile(
            "<!\\[CDATA\\[.*?(?:]]>|\\z)|<!--.*?(?:-->|\\z)|<\\?.*?(?:\\?>|\\z)"
                    + "|&#(?:x0*(\\p{XDigit}{1,6})|0*(\\d{1,7}));",
            Pattern.DOTALL);

    /** Decodes as XML 1.0 appendix F says. */
    public static XmlText decode(byte[] bytes) throws XmlException {
        Charset charset = charsetOf(bytes);
        try {
            return of(charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
        } catch (CharacterCodingException badBytes) {
            return new XmlText(of(new String(bytes, charset)).text(), true);
        }
    }

    /** From text that is decoded already, so that what its declaration says no longer matters. */
    public static XmlText of(String decoded) {
        String bare = DECLARATION.matcher(decoded).replaceFirst("").trim();
        String legal = REFERENCE.matcher(legal(bare)).replaceAll(XmlText::legalReference);
        return new XmlText(legal, !legal.equals(bare));
    }

    /** Replaces each character that XML 1.0 forbids with U+FFFD. */
    public static String legal(String text) {
        if (text.codePoints().allMatch(XmlText::isLegal)) {
            return text;
        }
        StringBuilder legal = new StringBuilder(text.length());
        text.codePoints().forEach(c -> legal.appendCodePoint(isLegal(c) ? c : REPLACEMENT));
        return legal.toString();
    }

    public byte[] utf8() {
        return text.getBytes(StandardCharsets.UTF_8);
    }

    private static boolean isLegal(int c) {
        return c < ' '
                ? c == '\t' || c == '\n' || c == '\r'
                : c < 0xD800 || (c >= 0xE000 && c <= REPLACEMENT) || (c >= 0x10000 && c <= 0x10FFFF);
    }

    private static String legalReference(MatchResult found) {
        String hex = found.group(1);
        String decimal = found.group(2);
        boolean keep = hex != null
                ? isLegal(Integer.parseInt(hex, 16))
                : decimal == null || isLegal(Integer.parseInt(decimal));
        return keep ? "$0" : Character.toString(REPLACEMENT);
    }

    private static Charset charsetOf(byte[] bytes) throws XmlException {
        String start = new String(bytes, 0, Math.min(bytes.length, 200), StandardCharsets.ISO_8859_1);
        if (start.startsWith("\u00FF\u00FE\0\0") || start.startsWith("\0\0\0", 1)) {
            return Charset.forName("UTF-32LE");
        }
        if (start.startsWith("\0\0")) {
            return Charset.forName("UTF-32BE");
        }
        if (start.startsWith("\u00FF\u00FE") || start.startsWith("\0", 1)) {
            return StandardCharsets.UTF_16LE;
        }
        if (start.startsWith("\u00FE\u00FF") || start.startsWith("\0")) {
            return StandardCharsets.UTF_16BE;
        }
        Matcher declared = ENCODING.matcher(start);
        return declared.find() ? declared(declared.group(1)) : StandardCharsets.UTF_8;
    }

    private static Charset declared(String name) throws XmlException {
        try {
            Charset charset = Charset.forName(name);
            // The declaration was readable byte by byte, so a wide encoding in it is a mislabel. UTF-8 includes ASCII.
            boolean narrow = new String(new byte[] {'<', '?'}, charset).equals("<?");
            return narrow && !charset.equals(StandardCharsets.US_ASCII) ? charset : StandardCharsets.UTF_8;
        } catch (IllegalArgumentException unknown) {
            throw new XmlException("unknown encoding " + Texts.quote(name));
        }
    }
}
