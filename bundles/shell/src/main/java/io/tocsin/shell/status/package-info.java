/** The command that shows the status of the node on one screen. */
@NullMarked
package io.tocsin.shell.status;

import org.jspecify.annotations.NullMarked;
