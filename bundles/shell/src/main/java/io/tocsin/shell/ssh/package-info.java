/** Makes Karaf's SSH server fit for scripts that read long output. */
@NullMarked
package io.tocsin.shell.ssh;

import org.jspecify.annotations.NullMarked;
