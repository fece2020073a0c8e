/** Offers the embedded log and the node's own state as services, as {@code io.tocsin.store.cfg} describes them. */
@NullMarked
package io.tocsin.store.component;

import org.jspecify.annotations.NullMarked;
