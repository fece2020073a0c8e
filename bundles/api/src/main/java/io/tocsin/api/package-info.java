/** Publishing and consuming NETCONF event notifications. Start at {@link io.tocsin.api.EventConsumer}. */
@Export
@Version("1.0.0")
@NullMarked
package io.tocsin.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
