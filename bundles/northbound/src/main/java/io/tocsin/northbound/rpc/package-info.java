/** Reads the parameters of requests, and words the replies. */
@NullMarked
package io.tocsin.northbound.rpc;

import org.jspecify.annotations.NullMarked;
