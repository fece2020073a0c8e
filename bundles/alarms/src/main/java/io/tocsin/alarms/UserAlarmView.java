package io.tocsin.alarms;

import io.tocsin.alarms.engine.AlarmEngine;
import io.tocsin.alarms.events.TableEvents;
import io.tocsin.alarms.table.AlarmRow;
import io.tocsin.alarms.table.AlarmTable;
import io.tocsin.api.Event;
import io.tocsin.api.RefusedException;
import io.tocsin.api.Registration;
import io.tocsin.api.alarm.Alarm;
import io.tocsin.api.alarm.Alarm.Severity;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.alarm.AlarmView;
import io.tocsin.internal.log.LoggedEvent;
import io.tocsin.internal.text.Texts;
import io.tocsin.runtime.Failures;
import java.time.Instant;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;

/** Applies one user's access rules to the table. Without a user it shows everything, and changes nothing. */
final class UserAlarmView implements AlarmView {
    private static final int MAX_EVENTS = 1_000;
    private static final long ACTION_TIMEOUT_SECONDS = 30;

    private final AlarmService service;
    private final Optional<AccessView> user;

    UserAlarmView(AlarmService service, Optional<AccessView> user) {
        this.service = service;
        this.user = user;
    }

    @Override
    public List<Alarm> active() {
        return visible(table().rows(false));
    }

    @Override
    public List<Alarm> all() {
        return visible(table().rows(true));
    }

    @Override
    public List<Alarm> at(Instant time) {
        return visible(service.history().at(time, service.engine().awaitCurrent()));
    }

    @Override
    public Optional<Alarm> find(String id) {
        return row(id).map(Alarm.class::cast);
    }

    @Override
    public List<Event> events(String id, int limit) {
        if (limit < 1 || limit > MAX_EVENTS) {
            throw new IllegalArgumentException(
                    "the number of events must be from 1 to " + MAX_EVENTS + ", not " + limit);
        }
        Predicate<LoggedEvent> passesRules = event -> user.map(
                        view -> view.seesAlarm(event.source(), event.entry().xml()))
                .orElse(true);
        return row(id).map(alarm -> service.history()
                        .events(alarm, service.engine().awaitCurrent().rules(), limit, passesRules))
                .orElse(List.of());
    }

    @Override
    public boolean isLoaded() {
        return service.engine().current().isPresent();
    }

    @Override
    public Optional<Map<Severity, Long>> counts() {
        return service.engine().current().map(AlarmEngine.Current::table).map(table -> {
            Map<Severity, Long> counts = new EnumMap<>(Severity.class);
            boolean seesEverything = seesEverything();
            for (Severity severity : Severity.values()) {
                counts.put(severity, seesEverything ? table.countActive(severity) : 0L);
            }
            if (!seesEverything) {
                table.rows(false).stream()
                        .filter(this::sees)
                        .forEach(row -> counts.merge(row.severity(), 1L, Long::sum));
            }
            return counts;
        });
    }

    @Override
    public Registration onChange(Runnable listener) {
        return service.onChange(listener);
    }

    @Override
    public CompletableFuture<Void> acknowledge(String id) {
        return act(TableEvents.ACKNOWLEDGED, id);
    }

    @Override
    public CompletableFuture<Void> clear(String id) {
        return act(TableEvents.CLEARED, id);
    }

    private CompletableFuture<Void> act(String action, String id) {
        AccessView admin = user.filter(AccessView::isAdmin)
                .orElseThrow(() -> new IllegalStateException("only an admin may change an alarm"));
        AlarmRow alarm = row(id).orElseThrow(() -> new NoSuchElementException("there is no alarm " + Texts.quote(id)));
        if (!alarm.isActive()) {
            throw new NoSuchElementException("alarm " + id + " is cleared already");
        }
        String name = admin.user().isEmpty() ? "tocsin" : admin.user();
        return service.log()
                .append(
                        alarm.source(),
                        List.of(TableEvents.action(
                                action, id, name, service.clock().instant())))
                .thenCompose(stored -> service.engine().whenCaughtUp())
                .orTimeout(ACTION_TIMEOUT_SECONDS, TimeUnit.SECONDS)
                .exceptionally(failure -> {
                    Throwable cause = Failures.rootCause(failure);
                    throw new RefusedException(
                            RefusedException.Reason.UNAVAILABLE,
                            cause instanceof TimeoutException
                                    ? "the table does not show it yet, and may do so later; see tocsin:status"
                                    : "it cannot be stored: " + cause.getMessage());
                });
    }

    private AlarmTable table() {
        return service.engine().awaitCurrent().table();
    }

    private Optional<AlarmRow> row(String id) {
        return table().find(id).filter(this::sees);
    }

    private List<Alarm> visible(List<AlarmRow> rows) {
        if (!seesEverything()) {
            rows.removeIf(row -> !sees(row));
        }
        rows.sort(AlarmRow.ORDER);
        return Collections.unmodifiableList(rows);
    }

    private boolean seesEverything() {
        return user.map(AccessView::seesEverything).orElse(true);
    }

    private boolean sees(AlarmRow row) {
        return user.isEmpty() || user.get().seesAlarm(row.source(), row.raisingEvent());
    }
}
