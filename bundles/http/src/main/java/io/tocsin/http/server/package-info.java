/** Takes requests from Jetty, checks them, and leads them to their routes. */
@NullMarked
package io.tocsin.http.server;

import org.jspecify.annotations.NullMarked;
