/** Which events belong to a stream, to a user and to a subscription. Immutable values, without I/O. */
@NullMarked
package io.tocsin.registry.scope;

import org.jspecify.annotations.NullMarked;
