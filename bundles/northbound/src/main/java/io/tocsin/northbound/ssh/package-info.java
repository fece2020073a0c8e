/** Carries sessions over SSH, and finds out who the user is. */
@NullMarked
package io.tocsin.northbound.ssh;

import org.jspecify.annotations.NullMarked;
