package io.tocsin.schemas.store;

import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * A time during which a device had the same modules. It lasts until the device's next period begins.
 *
 * @param since when it began, by Tocsin's clock
 * @param setId the {@link ModuleSet} that the device listed
 * @param helloHash identifies the hello that the device last sent in this period
 * @param confirmed the keys of the modules whose text in the set the device has sent too
 * @param ownTexts by key, the texts that the device has sent in place of those in the set
 */
public record DevicePeriod(
        Instant since, String setId, String helloHash, Set<String> confirmed, Map<String, FetchResult> ownTexts) {
    public DevicePeriod {
        confirmed = Set.copyOf(confirmed);
        ownTexts = Map.copyOf(ownTexts);
    }

    public static DevicePeriod begin(Instant since, String setId, String helloHash) {
        return new DevicePeriod(since, setId, helloHash, Set.of(), Map.of());
    }

    public DevicePeriod withHello(String hash) {
        return new DevicePeriod(since, setId, hash, confirmed, ownTexts);
    }

    public DevicePeriod startingAt(Instant time) {
        return new DevicePeriod(time, setId, helloHash, confirmed, ownTexts);
    }

    /** Records that the device has sent a text, which is the one in the set or another. */
    public DevicePeriod withText(String key, FetchResult text, boolean sameAsInSet) {
        Set<String> same = new HashSet<>(confirmed);
        Map<String, FetchResult> other = new HashMap<>(ownTexts);
        if (sameAsInSet) {
            same.add(key);
            other.remove(key);
        } else {
            same.remove(key);
            other.put(key, text.withoutDevice());
        }
        return new DevicePeriod(since, setId, helloHash, same, other);
    }
}
