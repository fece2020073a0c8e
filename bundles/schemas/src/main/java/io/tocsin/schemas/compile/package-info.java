/** Chooses the modules that a device's events are read with, compiles them, and picks those that clients get. */
@NullMarked
package io.tocsin.schemas.compile;

import org.jspecify.annotations.NullMarked;
