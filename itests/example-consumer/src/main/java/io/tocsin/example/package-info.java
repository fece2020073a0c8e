/** Two components that use Tocsin through its API alone. */
@NullMarked
package io.tocsin.example;

import org.jspecify.annotations.NullMarked;
