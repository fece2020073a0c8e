/** The configuration of devices, push subscriptions and call home, read and checked. */
@NullMarked
package io.tocsin.southbound.settings;

import org.jspecify.annotations.NullMarked;
