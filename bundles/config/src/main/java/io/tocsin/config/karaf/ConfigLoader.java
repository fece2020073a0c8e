package io.tocsin.config.karaf;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.UnitParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * Decides which configurations are in force, and lists every file that is not. One thread at a time may call it.
 *
 * <p>A file in {@code etc/} is the truth, and Configuration Admin's copy of it is ignored, since that copy can be out of
 * date. Karaf writes a change that is made through Configuration Admin back to the file. Configuration Admin counts
 * where there is no such file, and where a program has changed a configuration in a way that Karaf does not write back.
 */
final class ConfigLoader {
    private final EtcFolder folder;
    private final ConfigFiles files;
    private final UnaryOperator<ConfigDefinition> plugins;
    private final boolean karafSavesChanges;
    private final UndeclaredKinds undeclared;
    private final ConfigProblems.Reporter fileProblems;
    private final ConfigProblems.Reporter folderProblem;

    private List<AdminEntry> adminEntries = List.of();

    /** For each configuration that a program has updated, the version of its file at that time, by usual file name. */
    private final Map<String, ConfigDefinition> overriddenFiles = new HashMap<>();

    /** What the plugins made of each definition. They are asked once, because they log and may be slow. */
    private Map<ConfigDefinition, ConfigDefinition> processed = new HashMap<>();

    /** The files that existed at the start. Nothing is passed on until they are read, so that no default applies. */
    private final Set<WatchedFile> initialFiles = new HashSet<>();

    private Map<String, ConfigDefinition> fileDefinitions = Map.of();
    private boolean started;
    private boolean changed = true;

    /**
     * Makes a loader that has read nothing yet.
     *
     * @param plugins resolves placeholders such as {@code $[secret:NAME]}
     * @param karafSavesChanges whether Karaf writes changes in Configuration Admin back to their files
     */
    ConfigLoader(
            EtcFolder folder,
            ConfigFiles files,
            UnaryOperator<ConfigDefinition> plugins,
            Supplier<Map<String, UndeclaredKinds.InstalledKind>> installedKinds,
            boolean karafSavesChanges) {
        this.folder = folder;
        this.files = files;
        this.plugins = plugins;
        this.karafSavesChanges = karafSavesChanges;
        undeclared = new UndeclaredKinds(files, installedKinds);
        fileProblems = files.problems().newReporter();
        folderProblem = files.problems().newReporter();
    }

    /** Takes the content of Configuration Admin, and the PIDs that were updated since the last call. */
    void setAdminEntries(List<AdminEntry> entries, Set<String> updatedPids) {
        adminEntries = entries;
        changed = true;
        for (AdminEntry entry : entries) {
            String id = entry.definition().file().fileName();
            ConfigDefinition file = fileDefinitions.get(id);
            if (file != null && updatedPids.contains(entry.servicePid())) {
                boolean unsaved = entry.backingFile().isEmpty() || (!karafSavesChanges && isFromEtc(entry));
                if (unsaved && !entry.definition().values().equals(file.values())) {
                    overriddenFiles.put(id, file);
                } else {
                    overriddenFiles.remove(id);
                }
            }
        }
    }

    /** Resolves all variables and placeholders again at the next poll. */
    void resolveAgain() {
        folder.files().forEach(WatchedFile::invalidate);
        processed.clear();
        changed = true;
    }

    /** Gives placeholders that could not be resolved another try, since the secret may exist by now. */
    void retryPlaceholders() {
        changed |= processed
                .values()
                .removeIf(result -> result.readError().isPresent()
                        || result.values().values().stream().anyMatch(value -> value.contains("$[")));
    }

    /** Looks at the folder, and passes on whatever has changed. The time is monotonic and in nanoseconds. */
    void poll(long now) {
        try {
            changed |= folder.poll(now);
            folderProblem.clear();
            if (!started) {
                initialFiles.addAll(folder.files());
                started = true;
            }
        } catch (IOException e) {
            folderProblem.set(new ConfigException(
                    folder.path().toString(), "cannot be listed, so changes to its files are not applied: " + e));
        }
        if (changed && hasReadInitialFiles()) {
            publish();
            changed = false;
        }
        undeclared.report(now);
    }

    /** Returns whether every file that existed at the start has been read, or has turned out to be unreadable. */
    boolean hasReadInitialFiles() {
        initialFiles.removeIf(file -> file.isGone() || file.definition().isPresent());
        return started && initialFiles.isEmpty();
    }

    void close() {
        fileProblems.clear();
        folderProblem.clear();
        undeclared.close();
    }

    private void publish() {
        List<ConfigException> problems = new ArrayList<>();
        fileDefinitions = readFiles(problems);
        overriddenFiles.entrySet().removeIf(entry -> !entry.getValue().equals(fileDefinitions.get(entry.getKey())));
        Map<String, ConfigDefinition> inForce = new HashMap<>(fileDefinitions);
        adminEntries.forEach(entry -> addAdminEntry(entry, inForce, problems));

        Map<ConfigDefinition, ConfigDefinition> results = new HashMap<>();
        for (ConfigDefinition definition : inForce.values()) {
            results.put(definition, processed.computeIfAbsent(definition, plugins));
        }
        processed = results;

        Set<String> ignored = misnamedFiles(inForce.values());
        ignored.forEach(name -> problems.add(new ConfigException(
                name,
                "is not read; the name must be io.tocsin.KIND.cfg or io.tocsin.KIND-NAME.cfg, with io.tocsin and"
                        + " .cfg in lower case and nothing after that")));
        undeclared.setFiles(
                fileDefinitions.values().stream().map(ConfigDefinition::file).toList());
        ignored.addAll(undeclared.unknownFiles());
        folder.files().stream()
                .filter(WatchedFile::isEmpty)
                .forEach(empty -> ignored.add(empty.file().origin()));
        files.load(results.values(), ignored);
        fileProblems.set(problems);
    }

    private Map<String, ConfigDefinition> readFiles(List<ConfigException> problems) {
        Map<String, ConfigDefinition> definitions = new HashMap<>();
        List<WatchedFile> sorted = new ArrayList<>(folder.files());
        sorted.sort(Comparator.comparing(WatchedFile::file, FileNames.USUAL_NAME_FIRST));
        for (WatchedFile watched : sorted) {
            ConfigFile file = watched.file();
            watched.definition()
                    .map(definition -> definitions.putIfAbsent(file.fileName(), definition))
                    .ifPresent(winner -> problems.add(duplicate(file, winner)));
            if (watched.looksTruncated()) {
                problems.add(file.hint("has become shorter and may be half-written, so it is applied once it has not"
                        + " changed for " + UnitParser.format(WatchedFile.TRUNCATED_SETTLE_TIME)));
            }
        }
        return definitions;
    }

    private void addAdminEntry(
            AdminEntry entry, Map<String, ConfigDefinition> inForce, List<ConfigException> problems) {
        ConfigDefinition definition = entry.definition();
        String id = definition.file().fileName();
        ConfigDefinition file = fileDefinitions.get(id);
        if (file == null) {
            if (!isFromEtc(entry) && entry.backingFile().map(Files::exists).orElse(true)) {
                inForce.putIfAbsent(id, definition);
            }
        } else if (FileNames.isJson(file.file().origin())) {
            if (entry.backingFile().isEmpty() || definition.file().equals(file.file())) {
                inForce.put(id, definition);
            }
        } else if (overriddenFiles.containsKey(id)) {
            inForce.put(id, definition);
            problems.add(file.file()
                    .hint("is overridden by a change made through Configuration Admin, until the file is edited"));
        } else if (!isFromEtc(entry) && entry.backingFile().map(Files::exists).orElse(false)) {
            problems.add(duplicate(
                    new ConfigFile(
                            file.file().pid(),
                            file.file().name(),
                            entry.backingFile().get().toString()),
                    file));
        }
    }

    private boolean isFromEtc(AdminEntry entry) {
        return entry.backingFile()
                .filter(file ->
                        FileNames.parse(String.valueOf(file.getFileName())).isPresent())
                .map(Path::getParent)
                .filter(this::isEtc)
                .isPresent();
    }

    private boolean isEtc(Path directory) {
        try {
            return Files.isSameFile(directory, folder.path());
        } catch (IOException e) {
            return false;
        }
    }

    /** A file that a configuration refers to, such as one with a password, may have any name. */
    private Set<String> misnamedFiles(Collection<ConfigDefinition> definitions) {
        Set<String> names = new HashSet<>(folder.misnamed());
        if (!names.isEmpty()) {
            names.removeAll(definitions.stream()
                    .flatMap(definition -> definition.values().values().stream())
                    .flatMap(value -> Arrays.stream(value.strip().split("[/\\\\:;\\]]", -1)))
                    .collect(Collectors.toSet()));
        }
        return names;
    }

    private static ConfigException duplicate(ConfigFile loser, ConfigDefinition winner) {
        return loser.problem(
                "is not read, because " + winner.file().origin() + " defines the same; remove one of them");
    }
}
