package io.tocsin.store.component;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.store.LogSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class StoreFileTest {
    private static final Path BASE = Path.of("/opt/karaf");
    private static final ConfigDefinition UNREADABLE = ConfigDefinition.unreadable(StoreFile.FILE, "cannot be read");

    private final ConfigFiles files = new ConfigFiles(new ConfigProblems(), Runnable::run);
    private final List<StoreSettings> applied = new ArrayList<>();

    private static ConfigDefinition file(String name, String age) {
        return ConfigDefinition.of(new ConfigFile(StoreSettings.PID, name), Map.of("retention.age", age));
    }

    private void save(ConfigDefinition... definitions) {
        files.load(List.of(definitions), Set.of());
    }

    private void start() {
        files.watch(StoreSettings.KIND, new StoreFile(files, BASE, applied::add));
    }

    private static LogSettings keeping(int days) {
        return new LogSettings(10L << 30, Duration.ofDays(days), Duration.ofSeconds(1));
    }

    @Test
    void theLogStaysClosedWhileItsFileIsUnreadableAndLaterKeepsTheLastGoodSettings() {
        save(UNREADABLE);
        start();
        assertThat(applied).isEmpty();

        save(file("", "90d"), file("old", "1s"));
        save(UNREADABLE);
        save(file("", "90 dys"));
        assertThat(applied).extracting(StoreSettings::log).containsExactly(keeping(90));
    }

    @Test
    void aFileThatAFailedWriteEmptiedKeepsTheDirectoryAndAllEvents() {
        save(ConfigDefinition.of(StoreFile.FILE, Map.of("directory", "/var/events", "retention.age", "90d")));
        start();
        files.load(List.of(ConfigDefinition.of(StoreFile.FILE, Map.of())), Set.of(StoreFile.FILE.fileName()));
        assertThat(applied).last().isEqualTo(new StoreSettings(Path.of("/var/events"), LogSettings.KEEP_ALL));
    }

    @Test
    void aWrongFileEndsTheDefaultRetention() {
        start();
        save(file("", "90 dys"));
        assertThat(applied).extracting(StoreSettings::log).containsExactly(keeping(7), LogSettings.KEEP_ALL);
    }

    @Test
    void nothingIsRemovedWhileOnlyAMisnamedFileExists() {
        files.load(List.of(), Set.of("io.tocsin.store.cfg.txt"));
        start();
        save(file("old", "1s"));
        assertThat(applied).extracting(StoreSettings::log).containsExactly(LogSettings.KEEP_ALL);
        assertThat(files.problems().all()).anyMatch(hint -> hint.getMessage().contains("no event is removed"));

        save();
        assertThat(applied).extracting(StoreSettings::log).endsWith(keeping(7));
        assertThat(files.problems().all()).isEmpty();
    }
}
