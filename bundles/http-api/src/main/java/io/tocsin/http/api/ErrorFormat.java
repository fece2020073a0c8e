package io.tocsin.http.api;

/** Writes an error in the form that the clients of a route expect. */
@FunctionalInterface
public interface ErrorFormat {
    /** Problem details, of RFC 9457. */
    ErrorFormat PROBLEM_JSON = (call, error) -> call.respond(error.status(), "application/problem+json", error.json());

    /** Responds to the call, which may have no user and no body. It must not block. */
    void respond(HttpCall call, HttpException error);
}
