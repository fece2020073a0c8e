/** The datastores: what they hold, how it is selected and edited, and how it changed. */
@NullMarked
package io.tocsin.northbound.data;

import org.jspecify.annotations.NullMarked;
