/** The one-screen overview. */
@NullMarked
package io.tocsin.shell.status;

import org.jspecify.annotations.NullMarked;
