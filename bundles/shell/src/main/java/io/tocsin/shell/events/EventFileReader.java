package io.tocsin.shell.events;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.event.MessageReader;
import io.tocsin.protocol.event.NetconfMessage;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlText;
import io.tocsin.query.HumanUnits;
import io.tocsin.shell.CommandFailedException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the events in a file: one, or a run of notifications such as a capture or the output of a replay. */
final class EventFileReader {
    private static final int MAX_BYTES = 32 * 1024 * 1024;
    /** The heap that publishing needs for each byte of an ASCII file. Any other text takes twice as much in Java. */
    private static final int HEAP_PER_BYTE = 8;

    private static final String END_OF_MESSAGE = "]]>]]>";

    /** Finds the tags of notifications, stepping over the places where such a tag is mere text. */
    private static final Pattern MARKUP = Pattern.compile(
            "<!--.*?(?:-->|\\z)|<!\\[CDATA\\[.*?(?:]]>|\\z)|<(/?)(?:[\\w.-]++:)?notification(?:\\s[^<>]*+)?>",
            Pattern.DOTALL);

    private static final Pattern COMMENT = Pattern.compile("<!--.*?-->", Pattern.DOTALL);

    private EventFileReader() {}

    static List<String> read(Path file) {
        String text = decode(file);
        if (text.isEmpty()) {
            throw new CommandFailedException(file + " is empty");
        }
        if (text.startsWith("{") || text.startsWith("[")) {
            throw new CommandFailedException(
                    file + " holds JSON, but events are XML; tocsin:replay --format xml writes that");
        }
        List<String> events = split(text);
        if (events.size() > 1) {
            checkAll(file, events);
        }
        return events;
    }

    private static String decode(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new CommandFailedException(file + " is over the limit of " + HumanUnits.size(MAX_BYTES));
            }
            checkHeap(file, bytes);
            XmlText xml = XmlText.decode(bytes);
            if (xml.repaired()) {
                String before = xml.text().substring(0, xml.text().indexOf('\uFFFD') + 1);
                throw new CommandFailedException(
                        file + " has a character that is not valid in its encoding or in XML, at the end of "
                                + Texts.quote(before.substring(Math.max(0, before.length() - 30)))
                                + "; save the file as UTF-8, or name its encoding in an XML declaration");
            }
            return xml.text();
        } catch (IOException e) {
            throw CommandFailedException.of("read", file, e);
        } catch (XmlException e) {
            throw new CommandFailedException(file + ": " + e.getMessage());
        }
    }

    private static void checkHeap(Path file, byte[] content) {
        int highBits = 0;
        for (byte next : content) {
            highBits |= next;
        }
        long needed = (long) content.length * HEAP_PER_BYTE * (highBits < 0 ? 2 : 1);
        long heap = Runtime.getRuntime().maxMemory();
        if (needed > heap) {
            throw new CommandFailedException(file + " needs a heap of " + HumanUnits.size(needed)
                    + ", and this one has " + HumanUnits.size(heap) + "; split the file, or raise the heap's limit");
        }
    }

    private static List<String> split(String text) {
        List<String> events = new ArrayList<>();
        Matcher markup = MARKUP.matcher(text);
        int start = 0;
        int depth = 0;
        while (markup.find()) {
            String slash = markup.group(1);
            if (slash == null || markup.group().endsWith("/>")) {
                continue;
            }
            if (slash.isEmpty()) {
                // Bare content may hold an element of that name.
                if (depth++ == 0 && !isIgnorable(text.substring(start, markup.start()))) {
                    break;
                }
            } else if (--depth == 0) {
                events.add(unframed(text.substring(start, markup.end())));
                start = markup.end();
            }
        }
        if (events.isEmpty() || !isIgnorable(text.substring(start))) {
            events.add(unframed(text.substring(start)));
        }
        return events;
    }

    private static boolean isIgnorable(String between) {
        return COMMENT.matcher(unframed(between)).replaceAll("").isBlank();
    }

    /** Removes the XML declaration, and the delimiters of RFC 6242 section 4.3. */
    private static String unframed(String message) {
        String text = message.strip();
        int from = text.startsWith(END_OF_MESSAGE) ? END_OF_MESSAGE.length() : 0;
        int to = text.endsWith(END_OF_MESSAGE) ? text.length() - END_OF_MESSAGE.length() : text.length();
        return XmlText.of(text.substring(from, Math.max(from, to))).text();
    }

    /** Checks all events first, so that a mistake late in the file does not leave its first half published. */
    private static void checkAll(Path file, List<String> events) {
        MessageReader reader = new MessageReader(XmlCursor.DEFAULT_MAX_DEPTH);
        for (int i = 0; i < events.size(); i++) {
            NetconfMessage message = reader.read(events.get(i).getBytes(StandardCharsets.UTF_8), Instant.EPOCH);
            if (!(message instanceof NetconfMessage.Notification)) {
                String reason =
                        message instanceof NetconfMessage.Malformed bad ? bad.reason() : "it is no notification";
                throw new CommandFailedException(
                        file + ", event " + (i + 1) + ": " + reason + "; nothing was published");
            }
        }
    }
}
