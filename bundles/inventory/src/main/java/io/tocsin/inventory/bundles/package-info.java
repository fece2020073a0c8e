/** Lets other bundles add devices and read their state. */
@NullMarked
package io.tocsin.inventory.bundles;

import org.jspecify.annotations.NullMarked;
