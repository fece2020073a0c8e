/** Serves RESTCONF (RFC 8040) and its dynamic subscriptions (RFC 8650) on the HTTP server. */
@NullMarked
package io.tocsin.restconf;

import org.jspecify.annotations.NullMarked;
