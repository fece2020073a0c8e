/** The server's configuration. */
@NullMarked
package io.tocsin.northbound.config;

import org.jspecify.annotations.NullMarked;
