/** Runs the HTTP server as its configuration file says. */
@NullMarked
package io.tocsin.http;

import org.jspecify.annotations.NullMarked;
