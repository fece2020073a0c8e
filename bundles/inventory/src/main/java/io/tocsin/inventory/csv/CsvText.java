package io.tocsin.inventory.csv;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds out how a file is encoded, and decodes it. A message of its exceptions follows the file's name. */
final class CsvText {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
    private static final List<Charset> WITH_MARK = Stream.of("UTF-8", "UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE")
            .map(Charset::forName)
            .toList();

    /**
     * Matches what Western text does not have when it is read as Windows-1252: a long run of bytes beyond ASCII, a byte
     * that has no character, or a symbol inside a word, as the accents of the Mac's and of DOS's code pages become.
     */
    private static final Pattern OTHER_CODE_PAGE = Pattern.compile(
            "[\\x80-\\xFF]{5}|[\\x81\\x8D\\x8F\\x90\\x9D]|[a-zA-Z][\\x82-\\x84\\x86-\\x89\\x8B\\x94\\x98\\x9B\\x9F\\xB3\\xB9\\xBF][a-z]");

    /** A Western letter in UTF-8. Real text in Windows-1252 all but never has these two characters in a row. */
    private static final Pattern UTF8_LETTER = Pattern.compile("\\xC3[\\x80-\\xBF]");

    private CsvText() {}

    /** Returns the text without a byte-order mark, and with a line feed for each kind of line end. */
    static String decode(byte[] bytes, Optional<Charset> given) throws IOException {
        String raw = new String(bytes, StandardCharsets.ISO_8859_1);
        if (raw.startsWith("PK\003\004") || raw.startsWith("\320\317\021\340")) {
            throw new IOException("is a spreadsheet's own file; save it as CSV");
        }
        Optional<Charset> charset = WITH_MARK.stream()
                .filter(each -> raw.startsWith(new String("\uFEFF".getBytes(each), StandardCharsets.ISO_8859_1)))
                .findFirst()
                .or(() -> given)
                .or(() -> utf16WithoutMark(raw));
        String text = charset.isPresent()
                ? strictly(bytes, charset.get()).orElseThrow(() -> new IOException("is not valid " + charset.get()))
                : decodeEachLine(raw);
        // Old tools end a file with Ctrl-Z.
        text = text.replace("\uFEFF", "").replaceAll("\\x1A\\s*\\z", "").replaceAll("\r\r?\n|\r", "\n");
        if (text.indexOf('\0') >= 0) {
            long line = text.substring(0, text.indexOf('\0') + 1).lines().count();
            throw new IOException("has a NUL byte in line " + line + ", so it is damaged or no CSV; save it again");
        }
        return text;
    }

    private static Optional<Charset> utf16WithoutMark(String raw) {
        if (raw.chars().filter(c -> c == 0).count() * 8 <= raw.length()) {
            return Optional.empty();
        }
        return Optional.of(raw.indexOf('\0') % 2 == 0 ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE);
    }

    /** A file that was added to with another editor can have lines in UTF-8 beside lines in Windows-1252. */
    private static String decodeEachLine(String raw) throws IOException {
        Optional<String> whole = asUtf8(raw);
        if (whole.isPresent()) {
            return whole.get();
        }
        StringBuilder text = new StringBuilder();
        int number = 0;
        for (String line : raw.split("\r\r?\n|\r|\n", -1)) {
            number++;
            Optional<String> unicode = asUtf8(line);
            if (unicode.isEmpty() && OTHER_CODE_PAGE.matcher(line).find()) {
                throw new IOException("is neither UTF-8 nor Windows-1252 in line " + number
                        + "; save it as UTF-8, or name its code page in the key encoding");
            }
            text.append(unicode.orElseGet(() -> decodeWestern(line))).append('\n');
        }
        return text.toString();
    }

    /** A line may still be UTF-8 apart from a byte that was pasted in, which must not garble its other letters. */
    private static String decodeWestern(String line) {
        String western = new String(line.getBytes(StandardCharsets.ISO_8859_1), WINDOWS_1252);
        StringBuilder text = new StringBuilder();
        int copied = 0;
        for (Matcher letter = UTF8_LETTER.matcher(line); letter.find(); copied = letter.end()) {
            text.append(western, copied, letter.start())
                    .append(asUtf8(letter.group()).orElseThrow());
        }
        return text.append(western, copied, western.length()).toString();
    }

    private static Optional<String> asUtf8(String raw) {
        return strictly(raw.getBytes(StandardCharsets.ISO_8859_1), StandardCharsets.UTF_8);
    }

    private static Optional<String> strictly(byte[] bytes, Charset charset) {
        try {
            return Optional.of(
                    charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString());
        } catch (CharacterCodingException e) {
            return Optional.empty();
        }
    }
}
