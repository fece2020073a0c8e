/** Implements subtree filters, following RFC 6241 section 6 for data and RFC 5277 section 5.1 for events. */
@NullMarked
package io.tocsin.filter.subtree;

import org.jspecify.annotations.NullMarked;
