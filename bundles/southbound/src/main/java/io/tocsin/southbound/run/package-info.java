/** The fixed set of threads that all devices share. */
@NullMarked
package io.tocsin.southbound.run;

import org.jspecify.annotations.NullMarked;
