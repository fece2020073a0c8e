/** Keeps the alerts of a Prometheus Alertmanager equal to the alarm table. */
@NullMarked
package io.tocsin.senders.alertmanager;

import org.jspecify.annotations.NullMarked;
