/** Reads the parameters of requests, and builds the replies. */
@NullMarked
package io.tocsin.northbound.rpc;

import org.jspecify.annotations.NullMarked;
