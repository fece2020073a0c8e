package io.tocsin.config.karaf;

import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigKind;
import io.tocsin.config.ConfigProblems;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Lists the files that no running bundle reads, and says whether their bundle is stopped or missing. */
final class UndeclaredKinds {
    /** A bundle that is starting or restarting gets this long to declare its kinds. */
    static final Duration GRACE_PERIOD = Duration.ofSeconds(5);

    /** When a stopped bundle has more files than this, one problem stands for the rest. */
    private static final int MAX_LISTED_FILES = 5;

    /** A kind of file that an installed bundle has, whether or not the bundle runs. */
    record InstalledKind(String bundle, boolean named) {}

    private final ConfigFiles files;
    private final Supplier<Map<String, InstalledKind>> installedKinds;
    private final ConfigProblems.Reporter reporter;
    private final Map<String, Long> undeclaredSince = new HashMap<>();
    private Map<String, List<ConfigFile>> filesByKind = Map.of();

    UndeclaredKinds(ConfigFiles files, Supplier<Map<String, InstalledKind>> installedKinds) {
        this.files = files;
        this.installedKinds = installedKinds;
        reporter = files.problems().newReporter();
    }

    void setFiles(List<ConfigFile> all) {
        filesByKind = all.stream()
                .sorted(Comparator.comparing(ConfigFile::origin))
                .collect(Collectors.groupingBy(ConfigFile::pid));
    }

    /** Returns the names of the files whose kind no installed bundle has. */
    List<String> unknownFiles() {
        Map<String, InstalledKind> installed = installedKinds.get();
        return filesByKind.entrySet().stream()
                .filter(kind -> !installed.containsKey(kind.getKey()) && !files.isDeclared(kind.getKey()))
                .flatMap(kind -> kind.getValue().stream().map(ConfigFile::origin))
                .toList();
    }

    void report(long now) {
        undeclaredSince.keySet().removeIf(pid -> !filesByKind.containsKey(pid) || files.isDeclared(pid));
        List<ConfigException> problems = new ArrayList<>();
        filesByKind.forEach((pid, ofKind) -> {
            if (files.isDeclared(pid)) {
                return;
            }
            long since = undeclaredSince.computeIfAbsent(pid, key -> now);
            Map<String, InstalledKind> installed = installedKinds.get();
            InstalledKind kind = installed.get(pid);
            if (kind == null) {
                String message = "is read by no installed bundle; install its feature (feature:list | grep tocsin), or"
                        + " correct the name: after " + FileNames.PREFIX + " comes one of " + describe(installed);
                ofKind.forEach(file -> problems.add(file.hint(message)));
            } else if (now - since >= GRACE_PERIOD.toNanos()) {
                addStopped(ofKind, kind, problems);
            }
        });
        reporter.set(problems);
    }

    void close() {
        reporter.clear();
    }

    private static void addStopped(List<ConfigFile> ofKind, InstalledKind kind, List<ConfigException> problems) {
        int listed = Math.min(ofKind.size(), MAX_LISTED_FILES);
        for (int i = 0; i < listed; i++) {
            ConfigFile file = ofKind.get(i);
            String others = i == listed - 1 && ofKind.size() > listed
                    ? "; nor are " + (ofKind.size() - listed) + " more files of this kind"
                    : "";
            problems.add(ConfigKind.checkName(file, kind.named())
                    .orElseGet(() -> file.hint("is not applied, because bundle " + kind.bundle()
                            + " is stopped or waits for another part of Tocsin" + others)));
        }
    }

    private static String describe(Map<String, InstalledKind> installed) {
        return installed.entrySet().stream()
                .map(kind -> kind.getKey().substring(FileNames.PREFIX.length())
                        + (kind.getValue().named() ? "-NAME" : ""))
                .sorted()
                .collect(Collectors.joining(", "));
    }
}
