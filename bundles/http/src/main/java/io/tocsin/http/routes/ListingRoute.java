package io.tocsin.http.routes;

import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.Route;
import io.tocsin.json.JsonObject;
import io.tocsin.query.listing.Listing;
import io.tocsin.query.listing.ListingArguments;
import io.tocsin.query.listing.ListingParameter;
import io.tocsin.query.listing.ListingResult;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes a listing the route {@code /api/NAME}, as the shell makes it the command {@code tocsin:NAME}. */
final class ListingRoute {
    private ListingRoute() {}

    static Route of(Listing<?> listing) {
        Route route = Route.get("/api/" + listing.name(), call -> respond(listing, call))
                .withSummary(listing.description());
        for (ListingParameter parameter : listing.parameters()) {
            Route.Parameter.Type type = switch (parameter.kind()) {
                case FLAG -> Route.Parameter.Type.FLAG;
                case OPTION -> Route.Parameter.Type.TEXTS;
                case ARGUMENT -> Route.Parameter.Type.TEXT;
            };
            route = route.withParameter(parameter.name(), type, parameter.description());
        }
        return route;
    }

    /** Responds with a JSON array that has one object on each line. */
    static void respondWithArray(HttpCall call, Stream<JsonObject> objects) {
        String array = objects.map(JsonObject::toString).collect(Collectors.joining(",\n", "[", "]\n"));
        call.respond(200, "application/json", array.getBytes(StandardCharsets.UTF_8));
    }

    private static void respond(Listing<?> listing, HttpCall call) {
        Map<String, List<String>> given = new HashMap<>(call.parameters());
        for (ListingParameter parameter : listing.parameters()) {
            if (parameter.kind() == ListingParameter.Kind.FLAG) {
                given.computeIfPresent(parameter.name(), (name, values) -> values.contains("false") ? null : List.of());
            }
        }
        respondWithArray(
                call,
                ListingResult.of(listing, call.view(), new ListingArguments(given))
                        .json());
    }
}
