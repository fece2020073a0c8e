/** The rules that find alarms in events: the built-in ones, and those that files define. */
@NullMarked
package io.tocsin.alarms.rules;

import org.jspecify.annotations.NullMarked;
