/** The resources that a client reads: the API root, the datastores and the YANG modules. */
@NullMarked
package io.tocsin.restconf.data;

import org.jspecify.annotations.NullMarked;
