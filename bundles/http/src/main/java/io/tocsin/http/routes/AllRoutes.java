package io.tocsin.http.routes;

import io.tocsin.http.api.Route;
import io.tocsin.http.api.RouteProvider;
import io.tocsin.http.api.SessionResolver;
import io.tocsin.http.config.HttpSettings;
import io.tocsin.http.server.RouteSource;
import io.tocsin.query.NodeServices;
import io.tocsin.query.listing.Listing;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;

/** Joins the built-in routes, one for each listing, and those of other bundles, and describes them all. */
public final class AllRoutes implements RouteSource {
    private final List<Route> builtIn = new ArrayList<>();
    private final List<Listing<?>> listings;
    private final List<RouteProvider> providers;
    private final List<SessionResolver> sessionResolvers;
    private List<Object> contributors = List.of();
    private List<Route> routes = List.of();

    /** The lists are thread-safe, and change as services come and go. */
    public AllRoutes(
            NodeServices node,
            HttpSettings settings,
            ScheduledExecutorService workers,
            List<Listing<?>> listings,
            List<RouteProvider> providers,
            List<SessionResolver> sessionResolvers) {
        this.listings = listings;
        this.providers = providers;
        this.sessionResolvers = sessionResolvers;
        builtIn.addAll(new EventRoutes(settings, workers).routes());
        builtIn.addAll(new StatusRoutes(node, workers).routes());
        builtIn.add(Route.get("/api/openapi.json", call -> call.respond(200, "application/json", OpenApi.of(routes())))
                .withSummary("Describes the API."));
    }

    @Override
    public synchronized List<Route> routes() {
        List<Listing<?>> currentListings = List.copyOf(listings);
        List<RouteProvider> currentProviders = List.copyOf(providers);
        List<Object> current = List.of(currentListings, currentProviders);
        if (!current.equals(contributors)) {
            List<Route> all = new ArrayList<>(builtIn);
            currentListings.forEach(listing -> all.add(ListingRoute.of(listing)));
            currentProviders.forEach(provider -> all.addAll(provider.routes()));
            routes = List.copyOf(all);
            contributors = current;
        }
        return routes;
    }

    @Override
    public List<SessionResolver> sessionResolvers() {
        return sessionResolvers;
    }
}
