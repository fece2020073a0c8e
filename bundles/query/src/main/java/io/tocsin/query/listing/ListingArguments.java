package io.tocsin.query.listing;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a user gave for the {@linkplain ListingParameter parameters} of a listing.
 *
 * @param given the values of each parameter that was given, by its name; a flag has no values
 */
public record ListingArguments(Map<String, List<String>> given) {
    public boolean has(String name) {
        return given.containsKey(name);
    }

    public List<String> values(String name) {
        return given.getOrDefault(name, List.of());
    }

    /** Returns the value that was given last. */
    public Optional<String> value(String name) {
        return values(name).stream().reduce((earlier, later) -> later);
    }
}
