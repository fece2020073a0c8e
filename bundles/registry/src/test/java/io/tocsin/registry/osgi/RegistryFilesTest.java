package io.tocsin.registry.osgi;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Filter;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigException;
import io.tocsin.config.ConfigFile;
import io.tocsin.config.ConfigFiles;
import io.tocsin.config.ConfigProblems;
import io.tocsin.config.DefinedDevices;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.store.EmbeddedLog;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RegistryFilesTest {
    private final ConfigProblems problems = new ConfigProblems();
    private final ConfigFiles files = new ConfigFiles(problems, Runnable::run);
    private EmbeddedLog log;
    private RegistryService service;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        log = EmbeddedLog.open(folder, Clock.systemUTC());
        service = new RegistryService(log, new DefaultFilterEngine(), files, new DefinedDevices(files, () -> false));
    }

    @AfterEach
    void stop() {
        service.deactivate();
        log.close();
    }

    private void save(String pid, String sources) {
        files.load(
                List.of(
                        ConfigDefinition.of(new ConfigFile(DefinedDevices.PID, "edge-1"), Map.of()),
                        ConfigDefinition.of(new ConfigFile(pid, "noc"), Map.of("sources", sources))),
                Set.of());
        files.recheck();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a b           | separate names with commas
            edge-1, a; b  | separate names with commas
            device/edge-1 | its source is "edge-1"
            Edge-1        | there is "edge-1"
            EDGE-*        | there is "edge-1"
            "edge-1"      | without quotes
            edge-?        | the only wildcard
            """)
    void aSlipInSourcesGetsAHintUntilItIsCorrected(String sources, String advice) {
        for (String pid : List.of(StreamFile.PID, AccessFile.PID)) {
            save(pid, sources);
            assertThat(problems.all())
                    .singleElement()
                    .matches(ConfigException::isHint)
                    .asString()
                    .contains(pid + "-noc.cfg: sources: ", advice);
            save(pid, "edge-*, not-there-yet");
            assertThat(problems.all()).isEmpty();
        }
    }

    @Test
    void aHintGoesOnceSuchASourcePublishes() {
        save(StreamFile.PID, "night shift");
        assertThat(problems.all()).hasSize(1);
        service.publish("night shift", "<a xmlns='urn:a'/>").join();
        files.recheck();
        assertThat(problems.all()).isEmpty();
    }

    @Test
    void anUnreadableRuleAllowsNothing() {
        save(AccessFile.PID, "*");
        assertThat(service.of("u", Set.of("noc")).isAdmitted()).isTrue();
        files.load(
                List.of(ConfigDefinition.unreadable(new ConfigFile(AccessFile.PID, "noc"), "cannot be read")),
                Set.of());
        assertThat(service.of("u", Set.of("noc")).isAdmitted()).isFalse();
    }

    @Test
    void aRestrictedUserIsNotShownTheFilterOfASubscription() {
        save(AccessFile.PID, "edge-*");
        Filter filter = Filter.subtree("<hidden/>");
        service.of("u", Set.of("noc"))
                .subscribe(SubscriptionRequest.of("NETCONF").filter(filter), "test", event -> {});

        assertThat(service.of("u", Set.of("noc")).subscriptions().get(0).filter())
                .isEmpty();
        assertThat(service.unrestricted().subscriptions().get(0).filter()).contains(filter);
    }
}
