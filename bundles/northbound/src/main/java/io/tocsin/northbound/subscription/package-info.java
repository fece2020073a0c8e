/** The subscriptions of RFC 5277, RFC 8639 and RFC 8641, on top of the registry's. */
@NullMarked
package io.tocsin.northbound.subscription;

import org.jspecify.annotations.NullMarked;
