/** Reading the alarm table. Start at {@link io.tocsin.api.alarm.Alarms}. */
@Export
@Version("1.0.0")
@NullMarked
package io.tocsin.api.alarm;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
