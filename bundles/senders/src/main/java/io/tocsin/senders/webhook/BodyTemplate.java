package io.tocsin.senders.webhook;

import io.tocsin.api.Event;
import io.tocsin.internal.text.Texts;
import io.tocsin.json.JsonObject;
import io.tocsin.json.JsonReader;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.query.events.EventSummary;
import io.tocsin.query.events.EventTypes;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A JSON text with placeholders in its strings. It is cut at the placeholders once, so that nothing in an event is ever
 * taken for one, and each value is escaped, so that the result is JSON of the same shape.
 */
final class BodyTemplate {
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{([^{}\"]*+)}}");
    private static final Pattern STRING = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"");
    private static final Pattern ERROR_PLACE = Pattern.compile("^line \\d+, column \\d+");
    private static final Pattern VALUE = Pattern.compile("value:\\s*(/?[^\\s/:]+(?:/[^\\s/:]+)*+)");

    private final List<Function<Event, String>> parts = new ArrayList<>();

    /** @throws IllegalArgumentException if the text is not JSON, or has an unknown placeholder */
    BodyTemplate(String text) {
        // Reading a .cfg file has turned each \n into a line break, which JSON does not allow in a string.
        String json = STRING.matcher(text)
                .replaceAll(string -> Matcher.quoteReplacement(
                        string.group().replace("\n", "\\n").replace("\t", "\\t")));
        checkSyntax(json);
        Matcher placeholder = PLACEHOLDER.matcher(json);
        int from = 0;
        while (placeholder.find()) {
            addLiteral(json.substring(from, placeholder.start()));
            parts.add(valueOf(placeholder.group(1).strip()).andThen(BodyTemplate::escape));
            from = placeholder.end();
        }
        addLiteral(json.substring(from));
    }

    String fill(Event event) {
        return parts.stream().map(part -> part.apply(event)).collect(Collectors.joining());
    }

    private void addLiteral(String text) {
        parts.add(event -> text);
    }

    /** A template can hold a routing key, so the message gives the place of a mistake and not the text around it. */
    private static void checkSyntax(String json) {
        try {
            JsonReader.read(json.getBytes(StandardCharsets.UTF_8));
        } catch (IOException e) {
            Matcher place = ERROR_PLACE.matcher(String.valueOf(e.getMessage()));
            throw new IllegalArgumentException("is not JSON" + (place.find() ? " at " + place.group() : "")
                    + "; placeholders belong inside strings, and the file needs each backslash twice");
        }
    }

    private static Function<Event, String> valueOf(String name) {
        Matcher value = VALUE.matcher(name);
        if (value.matches()) {
            String path = value.group(1);
            return event -> event.value(path).orElse("");
        }
        return switch (name) {
            case "source" -> Event::source;
            case "type" -> EventTypes::nameOf;
            case "eventTime" -> event -> Rfc3339.format(event.eventTime());
            case "summary" -> event -> EventSummary.of(event).toString();
            default ->
                throw new IllegalArgumentException(Texts.quote("{{" + name + "}}")
                        + " is not one of {{source}}, {{type}}, {{eventTime}}, {{summary}} and {{value:PATH}},"
                        + " where PATH is names without prefixes, joined by /");
        };
    }

    /** Returns the text as Tocsin's JSON has it between the quotes of a string. */
    private static String escape(String text) {
        String object = new JsonObject().put("", text).toString();
        return object.substring("{\"\":\"".length(), object.length() - "\"}".length());
    }
}
