/** Offers the registry as services, and feeds it with configuration files and consumer services. */
@NullMarked
package io.tocsin.registry.osgi;

import org.jspecify.annotations.NullMarked;
