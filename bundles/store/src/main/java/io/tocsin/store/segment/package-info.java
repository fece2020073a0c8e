/** The files of the log: how segments and their indexes are written, read and recovered. See docs/log-format.md. */
@NullMarked
package io.tocsin.store.segment;

import org.jspecify.annotations.NullMarked;
