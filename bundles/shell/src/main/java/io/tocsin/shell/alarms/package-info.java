/** The commands that acknowledge and clear alarms, and that try a rule. */
@NullMarked
package io.tocsin.shell.alarms;

import org.jspecify.annotations.NullMarked;
