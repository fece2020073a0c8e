/** Decides where a device's replay starts, which replayed events are new, and when a gap is announced. No I/O. */
@NullMarked
package io.tocsin.southbound.resume;

import org.jspecify.annotations.NullMarked;
