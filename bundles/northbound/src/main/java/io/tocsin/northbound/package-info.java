/** Runs the NETCONF server as a component. */
@NullMarked
package io.tocsin.northbound;

import org.jspecify.annotations.NullMarked;
