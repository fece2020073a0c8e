package io.tocsin.http.api;

import io.tocsin.api.SubscriptionRequest;
import io.tocsin.json.JsonObject;
import io.tocsin.query.NodeView;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * One request and its response. By the time that a handler gets it, the limits, the checks against other sites and the
 * login have passed, and the body has arrived. Any thread may respond, and no method waits for the client. The first
 * response counts.
 */
public interface HttpCall {
    String method();

    /** Returns the path as it was sent, with its percent signs. */
    String rawPath();

    /** Returns the segments of the path. Each is decoded by itself, so it may hold a slash. */
    List<String> segments();

    /** Returns the segment that stands where the route has {@code {name}}. */
    String pathParameter(String name);

    /** Returns the decoded parameters of the query. A plus is a space, except before the offset of a time. */
    Map<String, List<String>> parameters();

    /** Returns a parameter, and refuses one that was given twice. */
    Optional<String> parameter(String name);

    /** Returns a header. Several of one name are joined with commas, and cookies with semicolons. */
    Optional<String> header(String name);

    /** Returns the media type of the body, in lower case and without parameters. It is empty if none was named. */
    String contentType();

    /** Returns the offered media type that {@code Accept} likes best, the earliest among equals. */
    Optional<String> preferredType(String... offered);

    byte[] body();

    /** Returns how the client names this server, such as {@code https://tocsin.example:8880}. */
    String origin();

    InetSocketAddress remoteAddress();

    HttpUser user();

    /** Returns what the user may see. */
    NodeView view();

    /** Checks a password as Basic authentication does, for a login form. It fails with an {@link HttpException}. */
    CompletableFuture<HttpUser> logIn(String user, String password);

    /** Sets a header of the response, in place of any default such as {@code Cache-Control: no-store}. */
    void setHeader(String name, String value);

    /** Responds without a body. */
    void respond(int status);

    /** Responds with a body, which is not copied. Text must be UTF-8. */
    void respond(int status, String contentType, byte[] body);

    void respond(int status, String contentType, JsonObject body);

    /**
     * Responds in the route's {@link ErrorFormat}, or cuts the connection if the response has begun. An {@link
     * HttpException}, a {@code QueryException} and a {@code RefusedException} give their message and a fitting status.
     * Anything else is logged and gives 500.
     */
    void fail(Throwable cause);

    /** Subscribes as the user, and responds with the events as Server-Sent Events until the subscription ends. */
    void streamEvents(SubscriptionRequest request, EventEncoder encoder);

    /** Sends the headers of a stream of Server-Sent Events. Call it once the subscription stands. */
    EventStreamWriter openEventStream();

    /**
     * Begins a response whose messages follow each other unframed, such as JSON Lines. The headers go out with the
     * first flush, so until then {@link #fail} can still give a status.
     */
    EventStreamWriter openStream(String contentType);

    /**
     * Calls {@code listener}, which must not block, once the response is complete, has failed or has lost its client.
     * If that is so already, it is called at once.
     */
    void onClose(Runnable listener);
}
