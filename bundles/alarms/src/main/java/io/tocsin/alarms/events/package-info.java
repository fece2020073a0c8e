/** The XML of module tocsin-alarms: the changes, what operators do, and what the table notes in the log for itself. */
@NullMarked
package io.tocsin.alarms.events;

import org.jspecify.annotations.NullMarked;
