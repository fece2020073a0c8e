/** Holds the conditions that both filter languages compile to, and the index that searches many of them at once. */
@NullMarked
package io.tocsin.filter.match;

import org.jspecify.annotations.NullMarked;
