/** Starts the alarm table with its rules, and offers it as a service. */
@NullMarked
package io.tocsin.alarms;

import org.jspecify.annotations.NullMarked;
