/** What a list of devices has to provide in order to be an inventory. */
@NullMarked
package io.tocsin.inventory.source;

import org.jspecify.annotations.NullMarked;
