/** The base of all commands, which finds the calling user and turns a failure into one line. */
@NullMarked
package io.tocsin.shell;

import org.jspecify.annotations.NullMarked;
