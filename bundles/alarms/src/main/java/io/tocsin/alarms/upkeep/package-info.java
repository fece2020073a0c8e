/** Turns what happens outside the log into events for the table: lists that devices return, removals, and the passing of time. */
@NullMarked
package io.tocsin.alarms.upkeep;

import org.jspecify.annotations.NullMarked;
