/** The alarm table and how it changes. It does no I/O and reads no clock, so the same events always give the same table. */
@NullMarked
package io.tocsin.alarms.table;

import org.jspecify.annotations.NullMarked;
