/** Subtree filters: RFC 6241 section 6 for data, RFC 5277 section 5.1 for events. */
@NullMarked
package io.tocsin.filter.subtree;

import org.jspecify.annotations.NullMarked;
