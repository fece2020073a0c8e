/** NETCONF sessions, from hello to close, without I/O. */
@NullMarked
package io.tocsin.northbound.session;

import org.jspecify.annotations.NullMarked;
