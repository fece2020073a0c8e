/** Conditions on a tree, which both filter languages compile to, and the index over many of them. */
@NullMarked
package io.tocsin.filter.match;

import org.jspecify.annotations.NullMarked;
