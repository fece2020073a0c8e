package io.tocsin.query.events;

import io.tocsin.api.Event;
import io.tocsin.internal.text.Texts;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Summarises an event as its leaves in the form {@code name=value}, and picks out its severity and the text that it has
 * for people. It needs no YANG model.
 */
public final class EventSummary {
    private static final int LINE_LENGTH = 1000;

    /** A summary looks at no more of an event than this, so it costs little however large the event is. */
    private static final int MAX_READ_BYTES = 256 << 10;

    /** The names of the leaves that hold an event's text, with the likeliest first. */
    private static final List<Pattern> TEXT_NAMES = Stream.of(
                    "text|message|msg", "description|descr", "reason|details?")
            .map(names -> Pattern.compile("(?:.*-)?(?:" + names + ")"))
            .toList();

    private record Leaf(String name, String value) {
        @Override
        public String toString() {
            return value.isEmpty() ? name : name + "=" + (value.contains(" ") ? '"' + value + '"' : value);
        }
    }

    private final int maxLength;
    private final List<Leaf> leaves = new ArrayList<>();
    private @Nullable Leaf severity;
    private int length;
    private boolean cutOff;

    private EventSummary(int maxLength) {
        this.maxLength = maxLength;
    }

    /** Returns a summary that is short enough for a line. */
    public static EventSummary of(Event event) {
        return of(event, LINE_LENGTH);
    }

    /** Returns a summary of at most {@code maxLength} characters. */
    public static EventSummary of(Event event, int maxLength) {
        EventSummary summary = new EventSummary(maxLength);
        byte[] xml = EventValues.bytes(event);
        if (xml.length > MAX_READ_BYTES) {
            // The start of a tag ends a text that was cut, so that the parser still gives it.
            int end = MAX_READ_BYTES - 1;
            while (end > 0 && (xml[end] & 0xC0) == 0x80) {
                end--;
            }
            xml = Arrays.copyOf(xml, end + 1);
            xml[end] = '<';
            summary.cutOff = true;
        }
        EventValues.read(xml, summary::add);
        return summary;
    }

    /** Returns the value of the first leaf whose name ends in {@code severity}. */
    public Optional<String> severity() {
        return Optional.ofNullable(severity).map(Leaf::value);
    }

    /** Returns the value of the leaf that describes the event in words, such as {@code alarm-text}. */
    public Optional<String> text() {
        return textLeaf().map(Leaf::value);
    }

    /** Returns the leaves other than the severity and the text. */
    public String details() {
        Optional<Leaf> text = textLeaf();
        return join(leaves.stream().filter(leaf -> !text.equals(Optional.of(leaf))));
    }

    /** Returns all leaves in document order, except that the severity comes first. */
    @Override
    public String toString() {
        return join(Stream.concat(Stream.ofNullable(severity), leaves.stream()));
    }

    private Optional<Leaf> textLeaf() {
        for (Pattern names : TEXT_NAMES) {
            for (Leaf leaf : leaves) {
                if (!leaf.value().isEmpty() && names.matcher(leaf.name()).matches()) {
                    return Optional.of(leaf);
                }
            }
        }
        return Optional.empty();
    }

    private String join(Stream<Leaf> shown) {
        String joined = shown.map(Leaf::toString).collect(Collectors.joining(" "));
        return Texts.shorten(cutOff ? (joined + " ...").strip() : joined, maxLength);
    }

    private boolean add(String name, String value, boolean atTop) {
        if (atTop && value.isEmpty()) {
            return true;
        }
        Leaf leaf = new Leaf(name, Texts.shorten(value, maxLength));
        if (severity == null
                && !value.isEmpty()
                && name.toLowerCase(Locale.ROOT).endsWith("severity")) {
            severity = leaf;
        } else {
            leaves.add(leaf);
        }
        length += leaf.toString().length() + 1;
        return length <= maxLength + 1;
    }
}
