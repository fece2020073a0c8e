/**
 * The client's side of a NETCONF session that carries one subscription. It is driven by bytes and times, and does no
 * I/O.
 */
@NullMarked
package io.tocsin.southbound.netconf;

import org.jspecify.annotations.NullMarked;
