package io.tocsin.schemas.compile;

import io.tocsin.runtime.Failures;
import io.tocsin.schemas.store.SchemaLimits;
import io.tocsin.yang.parse.YangException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the modules of the bundles and of the folder, and notices when they change. One thread uses it. */
public final class LocalModuleReader {
    private static final Logger LOG = LoggerFactory.getLogger(LocalModuleReader.class);
    private static final int MAX_FOLDER_DEPTH = 8;
    private static final int MAX_FILES = 50_000;

    private record FileVersion(Path path, long size, Instant modified) {}

    private final Supplier<List<URL>> bundleEntries;
    private List<String> entriesRead = List.of();
    private List<ModuleText> builtIn = List.of();
    private List<Object> versionRead = List.of();
    private LocalModules modules = LocalModules.NONE;

    public LocalModuleReader(Supplier<List<URL>> bundleEntries) {
        this.bundleEntries = bundleEntries;
    }

    /** Returns the modules as they are now, which are the same object for as long as nothing has changed. */
    public LocalModules read(Path folder, SchemaLimits limits) {
        List<URL> entries = bundleEntries.get();
        List<String> names = entries.stream().map(URL::toString).toList();
        if (!names.equals(entriesRead)) {
            builtIn =
                    entries.stream().flatMap(entry -> readEntry(entry).stream()).toList();
            entriesRead = names;
        }
        Map<String, String> errors = new HashMap<>();
        List<FileVersion> files = list(folder, errors);
        List<Object> version = List.of(names, files, limits, Map.copyOf(errors));
        if (!version.equals(versionRead)) {
            modules = new LocalModules(builtIn, readFiles(folder, files, limits, errors), errors);
            versionRead = version;
        }
        return modules;
    }

    private static Optional<ModuleText> readEntry(URL entry) {
        try (InputStream in = entry.openStream()) {
            return Optional.of(parse(in.readAllBytes()));
        } catch (IOException | YangException e) {
            LOG.warn("The module {} cannot be read", entry, e);
            return Optional.empty();
        }
    }

    private static List<FileVersion> list(Path folder, Map<String, String> errors) {
        if (Files.notExists(folder)) {
            return List.of();
        }
        try (Stream<Path> paths = Files.walk(folder, MAX_FOLDER_DEPTH, FileVisitOption.FOLLOW_LINKS)) {
            return paths.filter(LocalModuleReader::isModuleFile)
                    .limit(MAX_FILES)
                    .sorted()
                    .map(path -> new FileVersion(
                            path,
                            path.toFile().length(),
                            Instant.ofEpochMilli(path.toFile().lastModified())))
                    .toList();
        } catch (IOException | UncheckedIOException e) {
            errors.put(".", "the folder cannot be listed: " + Failures.rootCause(e));
            return List.of();
        }
    }

    /** A hidden file, such as the {@code ._name.yang} that macOS puts into archives, is no module. */
    private static boolean isModuleFile(Path path) {
        String name = String.valueOf(path.getFileName()).toLowerCase(Locale.ROOT);
        return name.endsWith(".yang") && !name.startsWith(".") && Files.isRegularFile(path);
    }

    private static Collection<ModuleText> readFiles(
            Path folder, List<FileVersion> files, SchemaLimits limits, Map<String, String> errors) {
        Map<String, ModuleText> texts = new HashMap<>();
        long size = 0;
        for (FileVersion file : files) {
            String name = folder.relativize(file.path()).toString();
            Optional<String> refusal = limits.refusal(file.size(), size, 0).or(() -> limits.refusal(texts.size()));
            if (refusal.isPresent()) {
                errors.put(name, refusal.get());
                continue;
            }
            try {
                ModuleText text = parse(Files.readAllBytes(file.path()));
                size += texts.putIfAbsent(text.parsed().toString(), text) == null ? text.size() : 0;
            } catch (IOException e) {
                errors.put(name, "it cannot be read: " + e);
            } catch (YangException e) {
                errors.put(name, String.valueOf(e.getMessage()));
            }
        }
        return texts.values();
    }

    /** YANG is UTF-8, but editors also save UTF-16 with a byte order mark, which clients must not get. */
    private static ModuleText parse(byte[] bytes) throws YangException {
        boolean utf16 = bytes.length > 1 && ((bytes[0] == -1 && bytes[1] == -2) || (bytes[0] == -2 && bytes[1] == -1));
        String decoded = new String(bytes, utf16 ? StandardCharsets.UTF_16 : StandardCharsets.UTF_8);
        String text = decoded.startsWith("\uFEFF") ? decoded.substring(1) : decoded;
        return new ModuleText(text, () -> text);
    }
}
