package io.tocsin.senders.alertmanager;

import io.tocsin.api.Event;
import io.tocsin.api.RefusedException;
import io.tocsin.api.alarm.Alarm;
import io.tocsin.json.JsonObject;
import io.tocsin.output.BatchSender;
import io.tocsin.output.SendException;
import io.tocsin.senders.http.JsonPoster;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one Alertmanager's alerts equal to the active alarms.
 *
 * <p>Each change comes from the stream {@code alarms}, in order, so an alarm that came and went during an outage still
 * arrives. Besides that the table is sent at intervals, because Alertmanager lets alerts expire and forgets them when it
 * restarts. That also mends what no change tells of: alarms older than the output, new labels, and changes that retention
 * has removed. An alert is stored before it is sent, and forgotten only after its end has arrived.
 */
final class AlertSender implements BatchSender {
    static final int BATCH_SIZE = 500;

    /** Alerts last at least this long without being sent again, so that a restart of Tocsin resolves none. */
    private static final Duration MIN_LIFETIME = Duration.ofHours(1);

    private static final int RESENDS_PER_LIFETIME = 4;

    private final JsonPoster poster;
    private final AlertSource source;
    private final SentAlerts sent;
    private final Duration resendInterval;
    private final Clock clock;
    /** The alarms that changed since the table was last sent. This node's table may not show those changes yet. */
    private final Set<String> recentlyChanged = new HashSet<>();

    private Instant lastResend;
    private boolean resendNeeded = true;
    private boolean resentWhileBehind;

    AlertSender(JsonPoster poster, AlertSource source, SentAlerts sent, Duration resendInterval, Clock clock) {
        this.poster = poster;
        this.source = source;
        this.sent = sent;
        this.resendInterval = resendInterval;
        this.clock = clock;
        lastResend = clock.instant();
    }

    @Override
    public void open() throws IOException {
        poster.checkFiles();
        sent.load();
    }

    @Override
    public void send(Deque<Event> batch) throws IOException {
        List<AlarmState> changes =
                batch.stream().map(source::stateOf).flatMap(Optional::stream).toList();
        changes.forEach(change -> recentlyChanged.add(change.id()));
        if (!changes.isEmpty()) {
            post(changes);
        }
        // A long backlog leaves no time between batches, and the other alerts must not expire meanwhile.
        if (isOlderThan(lifetime().dividedBy(2))) {
            batch.clear();
            recentlyChanged.retainAll(changes.stream().map(AlarmState::id).collect(Collectors.toSet()));
            resend(false);
        }
    }

    @Override
    public void keepAlive(boolean upToDate) throws IOException {
        if (resendNeeded || (resentWhileBehind && upToDate) || isOlderThan(resendInterval)) {
            resend(upToDate);
        }
    }

    private boolean isOlderThan(Duration age) {
        return Duration.between(lastResend, clock.instant()).abs().compareTo(age) >= 0;
    }

    /** While changes are waiting, the table is ahead of them. It then only keeps alive what has been sent. */
    private void resend(boolean upToDate) throws IOException {
        Instant began = clock.instant();
        Map<String, Alarm> active = new HashMap<>();
        source.active().forEach(alarm -> active.put(alarm.id(), alarm));
        // In the order of their keys, so that each key is written once and not for every request.
        List<String> ids = Stream.concat(active.keySet().stream(), sent.ids().stream())
                .distinct()
                .sorted(Comparator.comparing(SentAlerts::keyOf))
                .toList();
        SendException refusal = null;
        // Without alarms an empty list is sent, so that a wrong URL shows before the first alarm.
        for (int from = 0; from == 0 || from < ids.size(); from += BATCH_SIZE) {
            try {
                post(ids.subList(from, Math.min(ids.size(), from + BATCH_SIZE)).stream()
                        .flatMap(id -> stateToResend(id, active.get(id), upToDate).stream())
                        .toList());
            } catch (SendException e) {
                if (!e.isRefusal()) {
                    throw e;
                }
                refusal = e;
            }
        }
        if (upToDate) {
            recentlyChanged.clear();
        }
        resentWhileBehind = !upToDate;
        lastResend = began;
        if (refusal != null) {
            throw SendException.failed(String.valueOf(refusal.getMessage()));
        }
        resendNeeded = false;
    }

    private Optional<AlarmState> stateToResend(String id, @Nullable Alarm active, boolean upToDate) {
        if (upToDate && !recentlyChanged.contains(id)) {
            return Optional.of(
                    active != null
                            ? source.stateOf(active)
                            : new AlarmState(id, Optional.empty(), "", clock.instant()));
        }
        return active == null
                ? Optional.empty()
                : sent.of(id).stream()
                        .findFirst()
                        .map(alert -> new AlarmState(id, Optional.of(alert), active.text(), clock.instant()));
    }

    /** Brings Alertmanager to these states, in their order. Doing it again after a failure sends the same alerts. */
    private void post(List<AlarmState> states) throws IOException {
        Instant now = clock.instant();
        List<JsonObject> alerts = new ArrayList<>();
        Map<String, Optional<Alert>> latest = new LinkedHashMap<>();
        Set<Map<String, String>> mentioned = new HashSet<>();
        for (AlarmState state : states) {
            Optional<Alert> before =
                    latest.getOrDefault(state.id(), sent.of(state.id()).stream().findFirst());
            boolean same = before.map(Alert::labels).equals(state.alert().map(Alert::labels));
            Optional<Alert> after = same ? before : state.alert();
            if (!same && before.isPresent()) {
                alerts.add(before.get().json(state.text(), Collections.min(List.of(state.changed(), now)), now));
                mentioned.add(before.get().labels());
            }
            if (after.isPresent()) {
                alerts.add(after.get().json(state.text(), now.plus(lifetime()), now));
                mentioned.add(after.get().labels());
                sent.add(state.id(), after.get());
            }
            latest.put(state.id(), after);
        }
        // These are left from a request that failed, and that may have arrived all the same.
        latest.keySet().stream()
                .flatMap(id -> sent.of(id).stream())
                .filter(alert -> !mentioned.contains(alert.labels()))
                .forEach(alert -> alerts.add(alert.json("", now, now)));
        sent.save();
        postAlerts(alerts);
        latest.forEach((id, alert) -> sent.set(id, alert.stream().toList()));
        sent.save();
    }

    private void postAlerts(List<JsonObject> alerts) throws SendException {
        String body = alerts.stream().map(JsonObject::toString).collect(Collectors.joining(",", "[", "]"));
        try {
            poster.post(body.getBytes(StandardCharsets.US_ASCII), Map.of());
        } catch (SendException e) {
            if (e.isRefusal() && alerts.size() > 1) {
                // The request may be too large, or one alert may be at fault. The others must still arrive.
                postHalves(alerts);
                return;
            }
            // Alertmanager may be restarting, and will then need the whole table.
            resendNeeded = true;
            throw e;
        }
    }

    private void postHalves(List<JsonObject> alerts) throws SendException {
        int middle = alerts.size() / 2;
        try {
            postAlerts(alerts.subList(0, middle));
        } catch (SendException e) {
            if (e.isRefusal()) {
                postAlerts(alerts.subList(middle, alerts.size()));
            }
            throw e;
        }
        postAlerts(alerts.subList(middle, alerts.size()));
    }

    private Duration lifetime() {
        return Collections.max(List.of(MIN_LIFETIME, resendInterval.multipliedBy(RESENDS_PER_LIFETIME)));
    }

    @Override
    public String describe(Throwable failure) {
        return failure instanceof RefusedException
                ? String.valueOf(failure.getMessage())
                : BatchSender.super.describe(failure);
    }

    @Override
    public void close() {
        poster.close();
    }
}
