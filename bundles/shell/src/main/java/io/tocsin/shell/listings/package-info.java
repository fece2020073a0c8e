/** The commands for streams, filters, subscriptions and sessions. */
@NullMarked
package io.tocsin.shell.listings;

import org.jspecify.annotations.NullMarked;
