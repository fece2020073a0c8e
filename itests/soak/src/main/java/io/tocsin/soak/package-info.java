/** The soak: crashes and link cuts under load, and an audit of the log afterwards. */
@NullMarked
package io.tocsin.soak;

import org.jspecify.annotations.NullMarked;
