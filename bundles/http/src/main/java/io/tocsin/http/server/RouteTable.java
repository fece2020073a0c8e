package io.tocsin.http.server;

import io.tocsin.http.api.Route;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** Finds the routes of a path. It is immutable. */
final class RouteTable {
    private static final String REST = "**";

    private record Entry(List<String> pattern, Route route) {
        /** Sorts the pattern that has a fixed segment earliest to the front. */
        String rank() {
            return pattern.stream()
                    .map(segment -> segment.equals(REST) ? "2" : isVariable(segment) ? "1" : "0")
                    .collect(Collectors.joining());
        }

        boolean matches(List<String> segments) {
            for (int i = 0; i < pattern.size(); i++) {
                String expected = pattern.get(i);
                if (expected.equals(REST)) {
                    return true;
                } else if (i == segments.size() || !(isVariable(expected) || expected.equals(segments.get(i)))) {
                    return false;
                }
            }
            return pattern.size() == segments.size();
        }
    }

    private final List<Entry> entries;

    /** Of two routes with the same method and path, the earlier counts. */
    RouteTable(List<Route> routes) {
        entries = routes.stream()
                .map(route -> new Entry(RequestTarget.rawSegments(route.path()), route))
                .sorted(Comparator.comparing(Entry::rank))
                .toList();
    }

    /** Returns the routes of all methods whose path fits, the best first. */
    List<Route> find(List<String> segments) {
        return entries.stream()
                .filter(entry -> entry.matches(segments))
                .map(Entry::route)
                .toList();
    }

    static boolean serves(Route route, String method) {
        return route.method().equals(Route.ANY_METHOD) || route.method().equals(method.equals("HEAD") ? "GET" : method);
    }

    private static boolean isVariable(String segment) {
        return segment.startsWith("{");
    }
}
