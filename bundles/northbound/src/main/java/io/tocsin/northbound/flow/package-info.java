/** Orders one session's work, and paces its output. */
@NullMarked
package io.tocsin.northbound.flow;

import org.jspecify.annotations.NullMarked;
