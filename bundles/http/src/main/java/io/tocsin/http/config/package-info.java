/** The keys of the HTTP server's configuration file. */
@NullMarked
package io.tocsin.http.config;

import org.jspecify.annotations.NullMarked;
