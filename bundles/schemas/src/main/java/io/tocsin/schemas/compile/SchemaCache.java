package io.tocsin.schemas.compile;

import io.tocsin.yang.schema.YangSchema;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Compiles a schema when it is first needed, and keeps those that were used last. Their size is reckoned by the length of
 * their texts, which is close to the memory that they take. The class is thread-safe, and a hit takes no lock.
 */
final class SchemaCache {
    private final ParsedTexts texts;
    private final long maxSize;
    private final Map<SchemaKey, Entry> entries = new ConcurrentHashMap<>();
    private final AtomicLong compilations = new AtomicLong();

    SchemaCache(ParsedTexts texts, long maxSize) {
        this.texts = texts;
        this.maxSize = maxSize;
    }

    YangSchema get(SchemaKey key) {
        Entry entry = entries.computeIfAbsent(key, unused -> new Entry());
        // Counting compilations orders the uses well enough, and spares each event a reading of the clock.
        entry.lastUse = compilations.get();
        YangSchema schema = entry.schema;
        return schema != null ? schema : compile(key, entry);
    }

    /** Drops the schemas that cannot be asked for again, and those that lack a text which could not be read. */
    void retain(Predicate<SchemaKey> current) {
        entries.keySet().removeIf(current.negate());
    }

    boolean dropIncomplete() {
        return entries.values().removeIf(entry -> entry.incomplete);
    }

    long compilations() {
        return compilations.get();
    }

    private YangSchema compile(SchemaKey key, Entry entry) {
        synchronized (entry) {
            YangSchema schema = entry.schema;
            if (schema == null) {
                ModuleSelection selection = new ModuleSelection(key, texts);
                schema = selection.compile();
                entry.size =
                        selection.texts().stream().mapToLong(ModuleText::size).sum();
                entry.incomplete = selection.isIncomplete();
                entry.schema = schema;
                entry.lastUse = compilations.incrementAndGet();
                evictOthers(entry);
            }
            return schema;
        }
    }

    private synchronized void evictOthers(Entry kept) {
        while (entries.values().stream().mapToLong(entry -> entry.size).sum() > maxSize) {
            Optional<Entry> oldest = entries.values().stream()
                    .filter(entry -> !entry.equals(kept))
                    .min(Comparator.comparingLong(entry -> entry.lastUse));
            if (oldest.isEmpty()) {
                return;
            }
            entries.values().remove(oldest.get());
        }
    }

    private static final class Entry {
        volatile @Nullable YangSchema schema;
        volatile long size;
        volatile long lastUse;
        volatile boolean incomplete;
    }
}
