package io.tocsin.http.server;

import io.tocsin.http.api.HttpException;
import io.tocsin.internal.text.Texts;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Decodes the path and the query of a request. Jetty's own decoding would lose the difference between / and %2F. */
final class RequestTarget {
    /** A time whose offset began with a plus that was not encoded, as people type it. */
    private static final Pattern TIME_WITH_LOST_PLUS =
            Pattern.compile("(\\d{4}-\\d\\d-\\d\\d[Tt][\\d:.]+) (\\d\\d(?::?\\d\\d)?)");

    private RequestTarget() {}

    /** Returns the segments as they were sent. The root has one, which is empty. */
    static List<String> rawSegments(String path) {
        return List.of(path.substring(path.startsWith("/") ? 1 : 0).split("/", -1));
    }

    static Map<String, List<String>> parameters(String query) {
        Map<String, List<String>> parameters = new LinkedHashMap<>();
        for (String pair : query.replace('+', ' ').split("&", -1)) {
            if (!pair.isEmpty()) {
                int equals = pair.indexOf('=');
                String value = equals < 0 ? "" : decode(pair.substring(equals + 1));
                Matcher time = TIME_WITH_LOST_PLUS.matcher(value);
                parameters
                        .computeIfAbsent(
                                decode(equals < 0 ? pair : pair.substring(0, equals)), name -> new ArrayList<>())
                        .add(time.matches() ? time.group(1) + "+" + time.group(2) : value);
            }
        }
        return Collections.unmodifiableMap(parameters);
    }

    static String decode(String text) {
        if (text.indexOf('%') < 0) {
            return text;
        }
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        ByteBuffer decoded = ByteBuffer.allocate(bytes.length);
        try {
            int i = 0;
            while (i < bytes.length) {
                boolean escape = bytes[i] == '%';
                decoded.put(
                        escape
                                ? (byte) (HexFormat.fromHexDigit(bytes[i + 1]) << 4
                                        | HexFormat.fromHexDigit(bytes[i + 2]))
                                : bytes[i]);
                i += escape ? 3 : 1;
            }
            return StandardCharsets.UTF_8.newDecoder().decode(decoded.flip()).toString();
        } catch (NumberFormatException | IndexOutOfBoundsException | CharacterCodingException e) {
            throw new HttpException(400, Texts.quote(text) + " is not percent-encoded UTF-8; write a % as %25");
        }
    }
}
