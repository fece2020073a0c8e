/** The compact tree that filters look at, and the allowance of work for looking. */
@NullMarked
package io.tocsin.filter.tree;

import org.jspecify.annotations.NullMarked;
