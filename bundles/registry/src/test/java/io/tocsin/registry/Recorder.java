package io.tocsin.registry;

import static org.awaitility.Awaitility.await;

import io.tocsin.api.Event;
import io.tocsin.api.EventConsumer;
import io.tocsin.api.Subscription;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Notes each call: an example event by its number, any other by its type, and the rest by name. */
class Recorder implements EventConsumer {
    static final String REPLAYED = "replay complete";
    static final String MISSED = "events-missed";

    private final List<Object> calls = new ArrayList<>();
    final List<Event> events = Collections.synchronizedList(new ArrayList<>());

    static void until(java.util.concurrent.Callable<Boolean> condition) {
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(2))
                .atMost(Duration.ofSeconds(60))
                .until(condition);
    }

    static int number(Event event) {
        String xml = event.xml();
        return Integer.parseInt(xml.substring(xml.indexOf("<n>") + 3, xml.indexOf("</n>")));
    }

    @Override
    public void onEvent(Event event) {
        events.add(event);
        String type = event.type().getLocalPart();
        note(type.equals("event") ? number(event) : type);
    }

    @Override
    public void onReplayComplete() {
        note(REPLAYED);
    }

    @Override
    public void onEnd(Subscription.End end, String detail) {
        note(end);
    }

    private synchronized void note(Object call) {
        calls.add(call);
    }

    synchronized List<Object> calls() {
        return List.copyOf(calls);
    }

    /** Waits for a call, and gives all so far. */
    List<Object> through(Object call) {
        until(() -> calls().contains(call));
        return calls();
    }

    void awaitEndAfter(Runnable action) {
        action.run();
        through(Subscription.End.COMPLETE);
    }
}
