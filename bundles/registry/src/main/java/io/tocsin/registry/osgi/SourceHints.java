package io.tocsin.registry.osgi;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.Settings;
import io.tocsin.internal.text.Texts;
import io.tocsin.registry.KnownSources;
import io.tocsin.registry.scope.SourceSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Finds the items of {@code sources} that match nothing because of a likely slip. An item that merely matches no source
 * yet gets no hint, since a rule may well be written before its devices.
 */
final class SourceHints {
    private static final Pattern STREAM_PREFIX = Pattern.compile("^(?:device|telemetry)/");
    private static final Pattern WRONG_SEPARATOR = Pattern.compile("[\\s\\p{Z};|\\uFF0C\\u3001]");
    private static final Pattern WRONG_SYNTAX = Pattern.compile("^[\"'\\[{^]|[\"'\\]}$]$|\\?|[-_]\\.\\*");

    private final KnownSources known;
    private final Map<String, Settings> files = new HashMap<>();
    private List<ConfigException> hints = List.of();
    private long checkedVersion;
    private boolean filesChanged;

    SourceHints(KnownSources known) {
        this.known = known;
    }

    void put(Settings settings) {
        files.put(settings.file().name(), settings);
        filesChanged = true;
    }

    void remove(ConfigFile file) {
        files.remove(file.name());
        filesChanged = true;
    }

    /** Returns at most one hint for each file. They are worked out again only when files or sources have changed. */
    List<ConfigException> current() {
        long version = known.version();
        if (filesChanged || version != checkedVersion) {
            filesChanged = false;
            checkedVersion = version;
            hints = files.values().stream()
                    .flatMap(file -> firstHint(file).stream())
                    .toList();
        }
        return hints;
    }

    private Optional<ConfigException> firstHint(Settings settings) {
        return settings.list("sources").stream()
                .flatMap(glob ->
                        advice(glob).map(advice -> Texts.quote(glob) + " matches no source; " + advice).stream())
                .findFirst()
                .map(text -> settings.hint("sources", text));
    }

    private Optional<String> advice(String glob) {
        SourceSet exact = SourceSet.matching(List.of(glob));
        if (known.contains(glob) || (glob.contains("*") && known.all().anyMatch(exact::contains))) {
            return Optional.empty();
        }
        if (STREAM_PREFIX.matcher(glob).find()) {
            return Optional.of("that is a stream, and its source is "
                    + Texts.quote(STREAM_PREFIX.matcher(glob).replaceFirst("")));
        }
        SourceSet lowerCase = SourceSet.matching(List.of(glob.toLowerCase(Locale.ROOT)));
        Optional<String> otherCase = known.all()
                .filter(source -> lowerCase.contains(source.toLowerCase(Locale.ROOT)))
                .min(Comparator.naturalOrder());
        if (otherCase.isPresent()) {
            return otherCase.map(source -> "letter case matters, and there is " + Texts.quote(source));
        }
        if (WRONG_SEPARATOR.matcher(glob).find()) {
            return Optional.of("it is read as one name, so separate names with commas");
        }
        return WRONG_SYNTAX.matcher(glob).find()
                ? Optional.of("write names without quotes or brackets, with * as the only wildcard")
                : Optional.empty();
    }
}
