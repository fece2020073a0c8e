package io.tocsin.http.server;

import io.tocsin.http.api.Route;
import io.tocsin.http.api.SessionResolver;
import java.util.List;

/** Gives the server what other parts contribute at this moment. It is thread-safe, and never blocks. */
public interface RouteSource {
    /** Returns all routes. It returns the same list until they change. */
    List<Route> routes();

    List<SessionResolver> sessionResolvers();
}
