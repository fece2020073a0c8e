package io.tocsin.alarms.views;

import io.tocsin.http.api.HttpCall;
import io.tocsin.http.api.HttpException;
import io.tocsin.http.api.Route;
import io.tocsin.http.api.RouteProvider;
import io.tocsin.internal.alarm.AlarmView;
import io.tocsin.internal.text.Texts;
import io.tocsin.json.EventJson;
import io.tocsin.runtime.Failures;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.osgi.service.component.annotations.Component;

/** The HTTP routes of single alarms. The list itself comes from {@link AlarmListing}. */
@Component
public final class AlarmRoutes implements RouteProvider {
    private static final int DEFAULT_EVENTS = 100;

    @Override
    public List<Route> routes() {
        return List.of(
                Route.get("/api/alarms/{id}/events", AlarmRoutes::events)
                        .withSummary("Lists the latest stored events of an alarm, oldest first.")
                        .withParameter("last", Route.Parameter.Type.TEXT, "How many, from 1 to 1000; by default 100"),
                Route.post("/api/alarms/{id}/ack", call -> act(call, "acknowledge alarms", AlarmView::acknowledge))
                        .withSummary("Acknowledges an active alarm in the user's name. It is for admins.")
                        .producing(204),
                Route.post("/api/alarms/{id}/clear", call -> act(call, "clear alarms", AlarmView::clear))
                        .withSummary("Clears an active alarm in the user's name. It is for admins.")
                        .producing(204));
    }

    private static void events(HttpCall call) {
        String last = call.parameter("last").orElse(Integer.toString(DEFAULT_EVENTS));
        if (!last.matches("[1-9]\\d{0,2}|1000")) {
            throw new HttpException(400, "last: " + Texts.quote(last) + " is not a whole number from 1 to 1000");
        }
        AlarmView alarms = call.view().alarms();
        String array = alarms.events(existingId(call, alarms), Integer.parseInt(last)).stream()
                .map(event -> EventJson.of(event).toString())
                .collect(Collectors.joining(",\n", "[", "]\n"));
        call.respond(200, "application/json", array.getBytes(StandardCharsets.UTF_8));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The last stage responds, whatever the outcome.
    private static void act(
            HttpCall call, String action, BiFunction<AlarmView, String, CompletableFuture<Void>> change) {
        call.view().requireAdmin(action);
        AlarmView alarms = call.view().alarms();
        try {
            change.apply(alarms, existingId(call, alarms)).whenComplete((done, failure) -> {
                if (failure == null) {
                    call.respond(204);
                } else {
                    call.fail(Failures.rootCause(failure));
                }
            });
        } catch (NoSuchElementException clearedAlready) {
            throw new HttpException(409, String.valueOf(clearedAlready.getMessage()));
        }
    }

    private static String existingId(HttpCall call, AlarmView alarms) {
        String id = call.pathParameter("id");
        return alarms.find(id)
                .orElseThrow(() -> new HttpException(404, "there is no alarm " + Texts.quote(id)))
                .id();
    }
}
