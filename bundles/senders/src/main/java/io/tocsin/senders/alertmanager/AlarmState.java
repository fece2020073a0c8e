package io.tocsin.senders.alertmanager;

import java.time.Instant;
import java.util.Optional;

/**
 * What Alertmanager should hold for one alarm from a time on.
 *
 * @param alert the alert that fires, or nothing if the alarm is cleared
 */
record AlarmState(String id, Optional<Alert> alert, String text, Instant changed) {}
