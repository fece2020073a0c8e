/** The soak test, which crashes Tocsin and disturbs its devices under load, and then audits the stored events. */
@NullMarked
package io.tocsin.soak;

import org.jspecify.annotations.NullMarked;
