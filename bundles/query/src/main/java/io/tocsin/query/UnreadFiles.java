package io.tocsin.query;

import io.tocsin.config.ConfigException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Properties;

/** Finds the files in {@code etc/} that Karaf does not hand to the component they are for, so that none can object. */
final class UnreadFiles {
    private static final String START = "io.tocsin.";
    private static final String END = ".cfg";
    private static final List<String> NAMED =
            List.of("access", "device", "export", "filter", "forward", "push", "stream");
    private static final List<String> SINGLE =
            List.of("callhome", "cluster", "filtering", "prometheus", "registry", "server", "store");

    private UnreadFiles() {}

    static List<ConfigException> in(Path etc) {
        List<ConfigException> problems = new ArrayList<>();
        try (DirectoryStream<Path> files = Files.newDirectoryStream(etc, START + "?*" + END)) {
            for (Path file : files) {
                String name = String.valueOf(file.getFileName());
                wrongName(name.substring(START.length(), name.length() - END.length()))
                        .or(() -> wrongText(file))
                        .ifPresent(problem -> problems.add(new ConfigException(name, problem)));
            }
        } catch (IOException e) {
            throw new QueryException(QueryException.Reason.UNAVAILABLE, "cannot read the folder " + etc);
        }
        return problems;
    }

    private static Optional<String> wrongName(String stem) {
        int dash = stem.indexOf('-');
        String kind = dash < 0 ? stem : stem.substring(0, dash);
        String name = dash < 0 ? "" : stem.substring(dash + 1);
        if (SINGLE.contains(kind)) {
            return dash < 0 ? Optional.empty() : Optional.of("takes no name; save it as " + START + kind + END);
        }
        if (!NAMED.contains(kind)) {
            return Optional.of("is no file of Tocsin's; after " + START + " comes one of "
                    + String.join("-NAME, ", NAMED) + "-NAME, " + String.join(", ", SINGLE));
        }
        if (name.isEmpty()) {
            return Optional.of("needs a name, as in " + START + kind + "-NAME" + END);
        }
        return name.contains("*")
                ? Optional.of("has a * in its name, for which Karaf takes it for another file")
                : Optional.empty();
    }

    private static Optional<String> wrongText(Path file) {
        try (InputStream text = Files.newInputStream(file)) {
            new Properties().load(text);
            return Optional.empty();
        } catch (NoSuchFileException justRemoved) {
            return Optional.empty();
        } catch (IOException e) {
            return Optional.of("cannot be read by Karaf's user; any earlier settings stay in force");
        } catch (IllegalArgumentException e) {
            return Optional.of("has a \\u without four hex digits, so Karaf does not read it and any earlier settings"
                    + " stay in force; write each backslash twice");
        }
    }
}
