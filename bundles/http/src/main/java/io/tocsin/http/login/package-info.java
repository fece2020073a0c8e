/** Checks passwords off the I/O threads, and slows those who guess them. */
@NullMarked
package io.tocsin.http.login;

import org.jspecify.annotations.NullMarked;
