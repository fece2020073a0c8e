package io.tocsin.http.server;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Chooses a media type as RFC 9110 section 12.5.1 says. */
final class AcceptHeader {
    private static final Pattern QUALITY = Pattern.compile(";\\s*q\\s*=\\s*([01](?:\\.\\d*)?|\\.\\d+)");

    private AcceptHeader() {}

    static Optional<String> choose(String header, List<String> offered) {
        Map<String, Double> qualities = new HashMap<>();
        for (String range :
                (header.isBlank() ? "*/*" : header).toLowerCase(Locale.ROOT).split(",", -1)) {
            Matcher quality = QUALITY.matcher(range);
            qualities.putIfAbsent(mediaType(range), quality.find() ? Double.parseDouble(quality.group(1)) : 1);
        }
        String best = null;
        double bestQuality = 0;
        for (String type : offered) {
            String family = type.substring(0, type.indexOf('/') + 1) + "*";
            double quality =
                    qualities.getOrDefault(type, qualities.getOrDefault(family, qualities.getOrDefault("*/*", 0.0)));
            if (quality > bestQuality) {
                best = type;
                bestQuality = quality;
            }
        }
        return Optional.ofNullable(best);
    }

    /** Returns a media type in lower case and without its parameters. */
    static String mediaType(String text) {
        return text.split(";", -1)[0].strip().toLowerCase(Locale.ROOT);
    }
}
