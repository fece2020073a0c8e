/** The YANG modules that the server announces. */
@NullMarked
package io.tocsin.northbound.schema;

import org.jspecify.annotations.NullMarked;
