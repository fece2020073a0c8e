/** Sends the events of a stream to a syslog server. */
@NullMarked
package io.tocsin.senders.relay;

import org.jspecify.annotations.NullMarked;
