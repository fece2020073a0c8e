/** The commands that read and publish events. */
@NullMarked
package io.tocsin.shell.events;

import org.jspecify.annotations.NullMarked;
