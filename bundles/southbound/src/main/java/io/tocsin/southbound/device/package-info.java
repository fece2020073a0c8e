/** Keeps each device connected and subscribed, and takes what its sessions give to the log. */
@NullMarked
package io.tocsin.southbound.device;

import org.jspecify.annotations.NullMarked;
