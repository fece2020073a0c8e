/** The embedded log: appending, reading, ownership of sources and retention, on top of the segment files. */
@NullMarked
package io.tocsin.store;

import org.jspecify.annotations.NullMarked;
