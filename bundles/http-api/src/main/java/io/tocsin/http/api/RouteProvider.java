package io.tocsin.http.api;

import java.util.List;

/** Adds routes to the HTTP server. A part of Tocsin registers one as a service, and needs no edit elsewhere. */
public interface RouteProvider {
    /** Returns the routes. It is called when a provider comes or goes, so they must stay the same. */
    List<Route> routes();
}
