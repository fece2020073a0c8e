package io.tocsin.http.server;

import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.HttpException;
import io.tocsin.http.api.HttpUser;
import io.tocsin.http.api.Route;
import io.tocsin.internal.text.Texts;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;

/**
 * Takes each request through the same steps: the limit on connections, the checks against other sites, the login, the
 * route's parameters and the body. Only then does the route's handler run. No step blocks one of Jetty's threads.
 */
final class RequestDispatcher extends Handler.Abstract {
    private record CachedTable(List<Route> routes, RouteTable table) {}

    private final ServerResources server;
    private final RouteSource source;
    private final ConnectionLimiter connections;
    private final Set<JettyCall> calls = ConcurrentHashMap.newKeySet();
    private final AtomicLong requests = new AtomicLong();
    private volatile CachedTable cached = new CachedTable(List.of(), new RouteTable(List.of()));

    RequestDispatcher(ServerResources server, RouteSource source, ConnectionLimiter connections) {
        this.server = server;
        this.source = source;
        this.connections = connections;
    }

    /** Returns the calls in progress. */
    Set<JettyCall> calls() {
        return calls;
    }

    long requests() {
        return requests.get();
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public boolean handle(Request request, Response response, Callback callback) {
        requests.incrementAndGet();
        JettyCall call = new JettyCall(server, request, response, new JettyExchange(request, response, callback));
        try {
            List<Route> fitting = table().find(RequestTarget.rawSegments(call.rawPath()));
            Optional<Route> route = fitting.stream()
                    .filter(each -> RouteTable.serves(each, call.method()))
                    .findFirst();
            route.or(() -> fitting.stream().findFirst()).ifPresent(call::setRoute);
            admit(call, request.getConnectionMetaData().getConnection());
            CrossSiteGuard.checkHost(call, server.settings());
            CrossSiteGuard.checkOrigin(call);
            // Which routes exist is told only after the login.
            boolean open = route.filter(found -> !found.needsLogin()).isPresent();
            (open ? CompletableFuture.<Void>completedFuture(null) : logIn(call))
                    .thenCompose(done -> readRequest(call, route.orElseThrow(() -> noRoute(call, fitting)), request))
                    .thenAccept(call::setBody)
                    .thenRunAsync(() -> runHandler(call, route.orElseThrow()), server.workers())
                    .exceptionally(failure -> {
                        call.fail(failure);
                        return null;
                    });
        } catch (RuntimeException e) {
            call.fail(e);
        }
        return true;
    }

    @SuppressWarnings("ReferenceEquality")
    private RouteTable table() {
        List<Route> routes = source.routes();
        CachedTable current = cached;
        if (current.routes() != routes) {
            current = new CachedTable(routes, new RouteTable(routes));
            cached = current;
        }
        return current.table();
    }

    private void admit(JettyCall call, Connection connection) {
        if (!connections.tryBegin(connection)) {
            String why = "the server is serving " + server.settings().maxConnections()
                    + " connections, the limit connections.max";
            server.streams().failures().add("An HTTP request was refused: " + why);
            call.setHeader("Connection", "close");
            throw new HttpException(503, why);
        }
        calls.add(call);
        call.onClose(() -> {
            calls.remove(call);
            connections.end(connection);
        });
    }

    private static HttpException noRoute(HttpCall call, List<Route> otherMethods) {
        String path = Texts.quote(call.rawPath());
        if (otherMethods.isEmpty()) {
            return new HttpException(404, "there is no route " + path + "; /api/openapi.json lists those of the API");
        }
        String allowed = otherMethods.stream()
                .map(route -> route.method().equals("GET") ? "GET, HEAD" : route.method())
                .distinct()
                .collect(Collectors.joining(", "));
        call.setHeader("Allow", allowed);
        return new HttpException(405, path + " takes " + allowed + ", not " + Texts.quote(call.method()));
    }

    private CompletableFuture<Void> logIn(JettyCall call) {
        return call.header("Authorization")
                .map(header -> server.logins().byHeader(header, call.remoteAddress()))
                .orElseGet(() -> CompletableFuture.completedFuture(userOfSession(call)))
                .thenAccept(user -> {
                    call.setUser(user);
                    call.view().requireAccessRule();
                });
    }

    private HttpUser userOfSession(HttpCall call) {
        return source.sessionResolvers().stream()
                .flatMap(resolver -> resolver.resolve(call).stream())
                .findFirst()
                .orElseThrow(() -> new HttpException(401, "this needs a Karaf user's login, as with curl -u USER"));
    }

    private CompletableFuture<byte[]> readRequest(JettyCall call, Route route, Request request) {
        if (call.isAnswered()) {
            throw new HttpException(503, "the login took too long");
        }
        if (route.path().startsWith("/api/")) {
            checkParameters(call, route);
        }
        if (!route.requestTypes().isEmpty() && !route.requestTypes().contains(call.contentType())) {
            throw new HttpException(
                    415,
                    "the Content-Type must be " + String.join(" or ", route.requestTypes()) + ", not "
                            + Texts.quote(call.contentType()));
        }
        return route.needsLogin()
                ? BodyReader.read(request, server.settings().maxBodySize(), "the limit body.size", call::reserve)
                : BodyReader.read(request, JettyCall.SMALL_BODY_SIZE, "the limit without a login", size -> {});
    }

    private static void checkParameters(HttpCall call, Route route) {
        List<String> known =
                route.parameters().stream().map(Route.Parameter::name).toList();
        for (String name : call.parameters().keySet()) {
            if (!known.contains(name)) {
                throw new HttpException(
                        400,
                        "there is no parameter " + Texts.quote(name) + "; " + route.path() + " takes "
                                + (known.isEmpty() ? "none" : String.join(", ", known)));
            }
            Route.Parameter.Type type =
                    route.parameters().get(known.indexOf(name)).type();
            String value = type == Route.Parameter.Type.TEXTS
                    ? ""
                    : call.parameter(name).orElse("");
            if (type == Route.Parameter.Type.FLAG
                    && !Set.of("", "true", "false").contains(value)) {
                throw new HttpException(400, name + " must be true or false, not " + Texts.quote(value));
            }
        }
    }

    private static void runHandler(JettyCall call, Route route) {
        if (!call.isAnswered()) {
            route.handler().handle(call);
        }
    }
}
