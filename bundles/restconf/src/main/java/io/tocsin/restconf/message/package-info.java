/** Reads RESTCONF requests and writes responses and errors, in XML and in JSON. */
@NullMarked
package io.tocsin.restconf.message;

import org.jspecify.annotations.NullMarked;
