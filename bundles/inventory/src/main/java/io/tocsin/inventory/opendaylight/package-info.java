/** Reads the devices that an OpenDaylight controller has mounted, over its RESTCONF. */
@NullMarked
package io.tocsin.inventory.opendaylight;

import org.jspecify.annotations.NullMarked;
