package io.tocsin.http.routes;

import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.Route;
import io.tocsin.http.api.RouteProvider;
import io.tocsin.json.JsonObject;
import io.tocsin.query.NodeServices;
import io.tocsin.query.status.EventRates;
import io.tocsin.query.status.StatusJson;
import io.tocsin.query.status.StatusSnapshot;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Tells a user how the node is, and anybody whether it is ready. */
final class StatusRoutes implements RouteProvider {
    private final NodeServices node;
    private final ScheduledExecutorService workers;

    StatusRoutes(NodeServices node, ScheduledExecutorService workers) {
        this.node = node;
        this.workers = workers;
    }

    @Override
    public List<Route> routes() {
        return List.of(
                Route.get("/api/status", this::status)
                        .withSummary("Gives rates, lag, disk use and all that is wrong. It takes a second."),
                Route.get("/health", this::health)
                        .withSummary("Says whether events can be read. If not, the status is 503.")
                        .withoutLogin());
    }

    /** Measures the rate over one second, as the shell does. */
    @SuppressWarnings("FutureReturnValueIgnored")
    private void status(HttpCall call) {
        EventRates rates = new EventRates(StatusSnapshot.take(call.view()));
        Runnable finish = () -> {
            try {
                StatusSnapshot now = StatusSnapshot.take(call.view());
                rates.add(now);
                call.respond(200, "application/json", StatusJson.of(now, rates));
            } catch (RuntimeException | Error e) {
                call.fail(e);
            }
        };
        workers.schedule(finish, 1, TimeUnit.SECONDS);
    }

    private void health(HttpCall call) {
        boolean ready = node.unrestrictedView().accessIfRunning().isPresent();
        call.respond(ready ? 200 : 503, "application/json", new JsonObject().put("ready", ready));
    }
}
