package io.tocsin.config.karaf;

import io.tocsin.config.ConfigFile;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Decides from a file's name whether it is a configuration of Tocsin's, was meant to be one, or is neither. */
final class FileNames {
    static final String PREFIX = "io.tocsin.";

    /** Among files that define the same thing, the one with the usual name wins. */
    static final Comparator<ConfigFile> USUAL_NAME_FIRST = Comparator.<ConfigFile, Boolean>comparing(
                    file -> !file.origin().equals(file.fileName()))
            .thenComparing(ConfigFile::origin);

    private static final String PID = "(io\\.tocsin\\.[^-~]+)(?:[-~](.+))?";
    private static final Pattern SERVICE_PID = Pattern.compile(PID, Pattern.DOTALL);
    private static final Pattern CONFIGURATION = Pattern.compile(PID + "\\.(?:cfg|config|json)", Pattern.DOTALL);
    private static final Pattern RESEMBLANCE =
            Pattern.compile("(?:.* )?io[._-]tocsin[._-].*|tocsin[._-].*\\.cfg", Pattern.DOTALL);

    /** Backups, files that are switched off, an editor's drafts, and the data that configurations refer to. */
    private static final Pattern DELIBERATE = Pattern.compile(".*(?:~|\\.(?:bak|backup|old|orig|save|disabled|off"
            + "|example|sample|tmp|swp|dpkg-\\w+|rpm\\w+|password|secret|token|pem|crt|key|pub|jks|p12|csv))");

    private FileNames() {}

    /** Returns the configuration that a file of this name defines. */
    static Optional<ConfigFile> parse(String fileName) {
        return match(CONFIGURATION, fileName, fileName);
    }

    /** Returns the configuration that a PID such as {@code io.tocsin.device~r1} stands for. */
    static Optional<ConfigFile> parsePid(String pid) {
        return match(SERVICE_PID, pid, pid).map(file -> new ConfigFile(file.pid(), file.name()));
    }

    /** Returns whether a file that {@link #parse} refuses was probably meant to be read. */
    static boolean isMisnamed(String fileName) {
        String lower = fileName.strip().toLowerCase(Locale.ROOT);
        return lower.contains("tocsin")
                && RESEMBLANCE.matcher(lower).matches()
                && !DELIBERATE.matcher(lower).matches();
    }

    /** Karaf itself parses these, and hands them over through Configuration Admin. */
    static boolean isJson(String fileName) {
        return fileName.endsWith(".json");
    }

    private static Optional<ConfigFile> match(Pattern pattern, String text, String origin) {
        Matcher parts = pattern.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        String name = parts.group(2);
        return Optional.of(new ConfigFile(parts.group(1), name == null ? "" : name, origin));
    }
}
