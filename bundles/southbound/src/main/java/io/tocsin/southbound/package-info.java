/** Turns configurations into collected devices, push subscriptions and a call home listener. */
@NullMarked
package io.tocsin.southbound;

import org.jspecify.annotations.NullMarked;
