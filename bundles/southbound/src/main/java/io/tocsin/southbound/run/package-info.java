/** A fixed set of threads, shared by any number of devices, and the means to use them without locks. */
@NullMarked
package io.tocsin.southbound.run;

import org.jspecify.annotations.NullMarked;
