/** Keeps each device connected and subscribed, and writes the events of its sessions to the log. */
@NullMarked
package io.tocsin.southbound.device;

import org.jspecify.annotations.NullMarked;
