package io.tocsin.senders.alertmanager;

import io.tocsin.json.JsonObject;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** An alert as Alertmanager knows it. Its labels are its identity, so only the same labels can end it. */
record Alert(Map<String, String> labels, Instant startsAt) {
    /** Alertmanager refuses an alert that starts after its end, which a clock that stepped back could cause. */
    JsonObject json(String text, Instant endsAt, Instant now) {
        return new JsonObject()
                .put("labels", labelsJson())
                .put("annotations", new JsonObject().put("summary", text))
                .put("startsAt", Collections.min(List.of(startsAt, endsAt, now)))
                .put("endsAt", endsAt);
    }

    JsonObject labelsJson() {
        JsonObject json = new JsonObject();
        labels.forEach(json::put);
        return json;
    }
}
