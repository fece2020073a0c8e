/** The asynchronous SSH client: sockets, key exchange, login, keepalives and NETCONF channels. */
@NullMarked
package io.tocsin.southbound.ssh;

import org.jspecify.annotations.NullMarked;
