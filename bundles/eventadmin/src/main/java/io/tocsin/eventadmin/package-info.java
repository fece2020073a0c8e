/** Forwards streams to OSGi EventAdmin, where Decanter can pick them up. */
@NullMarked
package io.tocsin.eventadmin;

import org.jspecify.annotations.NullMarked;
