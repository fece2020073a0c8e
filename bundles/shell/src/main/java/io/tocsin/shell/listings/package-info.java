/** Turns listings into commands, and ends the subscriptions and sessions that they list. */
@NullMarked
package io.tocsin.shell.listings;

import org.jspecify.annotations.NullMarked;
