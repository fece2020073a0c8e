/** The client's side of a NETCONF session that carries one subscription: bytes and times in, values out. No I/O. */
@NullMarked
package io.tocsin.southbound.netconf;

import org.jspecify.annotations.NullMarked;
