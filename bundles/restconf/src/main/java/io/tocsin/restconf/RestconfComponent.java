package io.tocsin.restconf;

import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.HttpException;
import io.tocsin.http.api.Route;
import io.tocsin.http.api.RouteProvider;
import io.tocsin.internal.status.MetricSample;
import io.tocsin.internal.status.MetricSource;
import io.tocsin.internal.status.ProblemSource;
import io.tocsin.restconf.data.ApiResource;
import io.tocsin.restconf.message.ErrorResponses;
import io.tocsin.restconf.message.RestconfRequest;
import io.tocsin.servercore.ServerCore;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;

/**
 * Adds RESTCONF to the HTTP server. The routes stay while the server core is stopped, so that a client is told to try again
 * and not that the resource does not exist.
 */
@Component(
        service = {RouteProvider.class, ProblemSource.class, MetricSource.class},
        immediate = true)
public final class RestconfComponent implements RouteProvider, ProblemSource, MetricSource {
    private final AtomicReference<@Nullable RestconfServer> running = new AtomicReference<>();

    @Reference(cardinality = ReferenceCardinality.OPTIONAL, policy = ReferencePolicy.DYNAMIC)
    void setCore(ServerCore core) {
        Optional.ofNullable(running.getAndSet(new RestconfServer(core))).ifPresent(RestconfServer::close);
    }

    void unsetCore(ServerCore core) {
        server().filter(server -> server.runsOn(core) && running.compareAndSet(server, null))
                .ifPresent(RestconfServer::close);
    }

    @Override
    public List<Route> routes() {
        return List.of(
                Route.get("/.well-known/host-meta", ApiResource::hostMeta).withoutLogin(),
                Route.get("/.well-known/host-meta.json", ApiResource::hostMetaJson)
                        .withoutLogin(),
                Route.of(Route.ANY_METHOD, RestconfRequest.ROOT, this::handle).withErrors(ErrorResponses::respond),
                Route.of(Route.ANY_METHOD, RestconfRequest.ROOT + "/**", this::handle)
                        .withErrors(ErrorResponses::respond));
    }

    @Override
    public List<String> problems() {
        return server().map(server -> server.receivers().problems()).orElse(List.of());
    }

    @Override
    public List<MetricSample> metrics() {
        return server().map(server -> server.receivers().metrics()).stream().toList();
    }

    private void handle(HttpCall call) {
        server().orElseThrow(() -> new HttpException(
                        503, "the registry or the server core is not running; tocsin:status says why"))
                .handle(call);
    }

    private Optional<RestconfServer> server() {
        return Optional.ofNullable(running.get());
    }
}
