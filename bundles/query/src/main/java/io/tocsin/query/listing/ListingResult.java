package io.tocsin.query.listing;

import io.tocsin.config.ConfigException;
import io.tocsin.json.JsonObject;
import io.tocsin.query.NodeView;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a listing gave one user at one moment.
 *
 * @param problems the hints that go with the listing, and its wrong configuration files that no item stands for
 */
public record ListingResult<T>(Listing<T> listing, List<T> items, List<ConfigException> problems) {
    public static <T> ListingResult<T> of(Listing<T> listing, NodeView view, ListingArguments arguments) {
        view.requireAccessRule();
        List<T> items = listing.items(view, arguments);
        if (listing.isNarrowed(arguments)) {
            return new ListingResult<>(listing, items, List.of());
        }
        List<ConfigException> problems = view.configProblems().stream()
                .filter(problem -> listing.fileKinds().stream().anyMatch(stem(problem)::startsWith))
                .filter(problem -> problem.isHint() || !listing.isListed(name(listing, problem), items))
                .toList();
        return new ListingResult<>(listing, items, problems);
    }

    /** Returns an object for each item, and then one for each wrong file. They are made as the stream is read. */
    public Stream<JsonObject> json() {
        return Stream.concat(
                items.stream().map(listing::json),
                problems.stream()
                        .filter(problem -> !problem.isHint())
                        .map(problem -> new JsonObject()
                                .put("name", name(listing, problem))
                                .put("state", "invalid")
                                .put("file", problem.file())
                                .put("error", problem.getMessage())));
    }

    private static String name(Listing<?> listing, ConfigException problem) {
        String stem = stem(problem);
        String kind = listing.fileKinds().get(0);
        return kind.endsWith("-") && stem.startsWith(kind) ? stem.substring(kind.length()) : stem;
    }

    private static String stem(ConfigException problem) {
        return problem.file().replaceAll("^io\\.tocsin\\.|\\.cfg$", "");
    }
}
