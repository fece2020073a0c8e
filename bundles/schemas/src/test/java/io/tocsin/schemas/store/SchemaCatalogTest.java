package io.tocsin.schemas.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.log.StateStore;
import io.tocsin.store.disk.FileStateStore;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SchemaCatalogTest {
    private static final Instant JANUARY = Instant.parse("2026-01-01T00:00:00Z");
    private static final Instant JUNE = Instant.parse("2026-06-01T00:00:00Z");

    @TempDir
    Path directory;

    private StateStore state;
    private SchemaCatalog catalog;

    @BeforeEach
    void open() {
        state = new FileStateStore(directory);
        catalog = new SchemaCatalog(state);
    }

    /** These values were written once. They are never to be made anew. */
    @Test
    void formatOneIsRead() throws IOException {
        state.put("yang-texts", "4ca2f134331ed72fc0cc9e34d90d7c07", "1 1 H4sIAAAAAAACA8vNTynNSVVIVKiuBQA0llK5CwAAAA==");
        state.put(
                "yang-sets",
                "set",
                "1 H4sIAAAAAAACA03KuwoCMRCF4T5PMU0qEeYSDFuKr2BlN8zM2qwKMYH17V3RQjj8zfmshfZwYOTDHmnbGTHL8ZdLuj"
                        + "18LAH6EfgVMNp9exXWzKcX9DYitXiOpYPmgn+wmPJMUkQovPJsaDaFFJ/Qq2EFIoDwa+wovQEnjZVeigAAAA==");
        state.put(
                "yang-devices",
                "edge 1",
                "1 H4sIAAAAAAACAytILcrMT1EwMjAy0zUwBKIQAwNVY0coEaVQnFqikJGak5OvkKhqYgBUZgBRxlWUWlyaU4ImqpBfnq"
                        + "dgqqDAVYBsrBk+Y7kAq+/GQIIAAAA=");

        catalog.load();

        ModuleSet set = catalog.set("set").orElseThrow();
        assertThat(set.created()).isEqualTo(JANUARY);
        assertThat(set.modules())
                .containsExactly(new ListedModule("a", "2020-01-01", "urn:a", List.of("x", "y"), true));
        assertThat(catalog.texts().get(set.results().get("a@2020-01-01").hash()))
                .isEqualTo("module a {}");
        assertThat(set.results().get("a@2020-01-01").device()).isEqualTo("edge 1");
        assertThat(catalog.periodAt("edge 1", Instant.EPOCH))
                .contains(new DevicePeriod(JANUARY, "set", "hello", Set.of("a@2020-01-01"), Map.of()));
        assertThat(catalog.periodAt("edge 1", JUNE).orElseThrow().ownTexts())
                .isEqualTo(Map.of("a@2020-01-01", new FetchResult("own", 5, "", "")));
    }

    @Test
    void aLargeTextIsCutIntoValuesThatFitAKafkaRecord() throws IOException {
        byte[] noise = new byte[1 << 20];
        new Random(1).nextBytes(noise);
        String text = HexFormat.of().formatHex(noise);

        String hash = catalog.texts().put(text);

        assertThat(catalog.texts().get(hash)).isEqualTo(text);
        assertThat(state.all(TextStore.TABLE).values())
                .hasSizeGreaterThan(4)
                .allMatch(value -> value.length() < 300 << 10);
    }

    @Test
    void twoNodesThatFetchOneSetKeepEachOthersResults() throws IOException {
        SchemaCatalog other = new SchemaCatalog(state);
        ModuleSet set = ModuleSet.of(List.of(listed("a"), listed("b")), JANUARY);
        catalog.put(set.with(Map.of("a", stored("first"))));
        other.put(set.with(Map.of("b", stored("second"))));

        catalog.save();
        other.save();
        catalog.load();

        assertThat(catalog.set(set.id()).orElseThrow().results()).containsOnlyKeys("a", "b");
    }

    @Test
    void modulesGoOnlyWhenNoStoredEventCanNeedThem() throws IOException {
        FetchResult old = stored("old");
        FetchResult current = stored("current");
        begin(JANUARY, "a", old);
        begin(JUNE, "b", current);

        catalog.sweep(JUNE.minusSeconds(1));
        catalog.sweep(JUNE.minusSeconds(1));
        assertThat(catalog.texts().hashes()).hasSize(2);
        catalog.sweep(JUNE);
        catalog.sweep(JUNE);
        catalog.sweep(JUNE);

        assertThat(catalog.texts().hashes()).containsExactly(current.hash());
        assertThat(catalog.totalSize()).isEqualTo(current.size());
    }

    @Test
    void aValueOfALaterFormatIsNamedAndCostsNothingElse() throws IOException {
        begin(JANUARY, "a", stored("text"));
        catalog.save();
        state.put(SchemaCatalog.DEVICES, "r2", "2 later");

        SchemaCatalog reopened = new SchemaCatalog(state);
        reopened.load();

        assertThat(reopened.devices()).containsExactly("r1");
        assertThat(reopened.problems()).singleElement().asString().contains("r2", "later format");
    }

    private void begin(Instant since, String module, FetchResult text) {
        ModuleSet set = ModuleSet.of(List.of(listed(module)), since).with(Map.of(module, text));
        catalog.put(set);
        catalog.put("r1", DevicePeriod.begin(since, set.id(), "hello"));
    }

    private FetchResult stored(String text) throws IOException {
        return new FetchResult(catalog.texts().put(text), text.length(), "", "r1");
    }

    private static ListedModule listed(String name) {
        return new ListedModule(name, "", "urn:" + name, List.of(), true);
    }
}
