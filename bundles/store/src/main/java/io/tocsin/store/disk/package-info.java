/** Files that only their owner can read and that survive a crash whole, and the small state kept in such files. */
@NullMarked
package io.tocsin.store.disk;

import org.jspecify.annotations.NullMarked;
