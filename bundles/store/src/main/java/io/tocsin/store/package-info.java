/**
 * The embedded log. This package appends, reads, grants sources to writers and applies retention, on top of the segment
 * files.
 */
@NullMarked
package io.tocsin.store;

import org.jspecify.annotations.NullMarked;
