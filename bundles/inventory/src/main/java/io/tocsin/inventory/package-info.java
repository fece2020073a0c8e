/** Turns inventories into definitions of devices, and offers the directory of all devices. */
@NullMarked
package io.tocsin.inventory;

import org.jspecify.annotations.NullMarked;
