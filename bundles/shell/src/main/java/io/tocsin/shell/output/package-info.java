/** Writes text for terminals, pipes and programs. Nothing that passes through here can steer a terminal. */
@NullMarked
package io.tocsin.shell.output;

import org.jspecify.annotations.NullMarked;
