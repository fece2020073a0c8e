package io.tocsin.http.api;

import java.util.ArrayList;
import java.util.List;

/**
 * Leads the requests with one method and path to a handler. It is immutable. A route under {@code /api} is in the
 * OpenAPI description, and the server refuses the query parameters that it does not declare.
 *
 * @param method {@code GET}, which also serves {@code HEAD}; another method; or {@link #ANY_METHOD}
 * @param path such as {@code /api/alarms/{id}/clear}. A last segment {@code **} stands for any number of further ones.
 *     Where several paths fit, a fixed segment wins over a variable, and that over {@code **}.
 * @param errors how the handler's errors and the server's own refusals are written for this path
 * @param requestTypes the media types that a body may have; if there are none, the handler checks that itself
 * @param status the status of a success, for the OpenAPI description
 * @param responseTypes the media types of a success, for the OpenAPI description
 */
public record Route(
        String method,
        String path,
        Handler handler,
        boolean needsLogin,
        ErrorFormat errors,
        String summary,
        List<Parameter> parameters,
        List<String> requestTypes,
        int status,
        List<String> responseTypes) {
    public static final String ANY_METHOD = "*";

    /** Answers a request, now or later. It runs on a small pool, so it must not wait for the client or for events. */
    @FunctionalInterface
    public interface Handler {
        /** What it throws is passed to {@link HttpCall#fail}. */
        void handle(HttpCall call);
    }

    /** A parameter of the query. */
    public record Parameter(String name, Type type, String description) {
        /** The values that a parameter takes. */
        public enum Type {
            TEXT,
            /** A text that may be given several times. */
            TEXTS,
            /** Is {@code true}, which may be left out as in {@code ?all}, or {@code false}. */
            FLAG
        }
    }

    public static Route get(String path, Handler handler) {
        return of("GET", path, handler);
    }

    public static Route post(String path, Handler handler) {
        return of("POST", path, handler);
    }

    /** Returns a route that needs a login and has errors as RFC 9457 says. */
    public static Route of(String method, String path, Handler handler) {
        return new Route(
                method,
                path,
                handler,
                true,
                ErrorFormat.PROBLEM_JSON,
                "",
                List.of(),
                List.of(),
                200,
                List.of("application/json"));
    }

    /** Opens the route to everybody. Its calls have no user. */
    public Route withoutLogin() {
        return new Route(
                method, path, handler, false, errors, summary, parameters, requestTypes, status, responseTypes);
    }

    public Route withErrors(ErrorFormat format) {
        return new Route(
                method, path, handler, needsLogin, format, summary, parameters, requestTypes, status, responseTypes);
    }

    public Route withSummary(String text) {
        return new Route(
                method, path, handler, needsLogin, errors, text, parameters, requestTypes, status, responseTypes);
    }

    public Route withParameter(String name, Parameter.Type type, String description) {
        List<Parameter> all = new ArrayList<>(parameters);
        all.add(new Parameter(name, type, description));
        return new Route(method, path, handler, needsLogin, errors, summary, all, requestTypes, status, responseTypes);
    }

    public Route consuming(String... types) {
        return new Route(
                method, path, handler, needsLogin, errors, summary, parameters, List.of(types), status, responseTypes);
    }

    public Route producing(int success, String... types) {
        return new Route(
                method, path, handler, needsLogin, errors, summary, parameters, requestTypes, success, List.of(types));
    }
}
