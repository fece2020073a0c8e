/** Writes long responses as their clients take them, within memory that all of them share. */
@NullMarked
package io.tocsin.http.stream;

import org.jspecify.annotations.NullMarked;
