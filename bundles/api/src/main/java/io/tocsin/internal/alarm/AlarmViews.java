package io.tocsin.internal.alarm;

import io.tocsin.internal.access.AccessView;

/** The service through which the shell and the servers reach the alarm table on behalf of a user. */
public interface AlarmViews {
    AlarmView of(AccessView user);
}
