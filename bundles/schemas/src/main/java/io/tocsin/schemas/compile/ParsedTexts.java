package io.tocsin.schemas.compile;

import io.tocsin.schemas.store.FetchResult;
import io.tocsin.schemas.store.TextStore;
import io.tocsin.yang.parse.YangException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ref.SoftReference;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Parses stored texts, and shares the outcome among all sets for as long as memory is not short. Thread-safe. */
public final class ParsedTexts {
    private final TextStore store;
    private final Map<String, SoftReference<ModuleText>> byHash = new ConcurrentHashMap<>();

    public ParsedTexts(TextStore store) {
        this.store = store;
    }

    public ModuleText get(String hash) throws IOException, YangException {
        SoftReference<ModuleText> known = byHash.get(hash);
        ModuleText text = known != null ? known.get() : null;
        if (text == null) {
            text = new ModuleText(store.get(hash), () -> read(hash));
            byHash.put(hash, new SoftReference<>(text));
        }
        return text;
    }

    /** Returns nothing if there is no text, or if it cannot be read or parsed. */
    public Optional<ModuleText> find(@Nullable FetchResult result) {
        try {
            return result != null && result.hasText() ? Optional.of(get(result.hash())) : Optional.empty();
        } catch (IOException | YangException e) {
            return Optional.empty();
        }
    }

    /** Drops the entries whose texts the garbage collector has taken. */
    public void sweep() {
        byHash.values().removeIf(reference -> reference.refersTo(null));
    }

    private String read(String hash) {
        try {
            return store.get(hash);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
