/** Writes, reads and recovers the log's segments and their indexes. docs/log-format.md describes the files. */
@NullMarked
package io.tocsin.store.segment;

import org.jspecify.annotations.NullMarked;
