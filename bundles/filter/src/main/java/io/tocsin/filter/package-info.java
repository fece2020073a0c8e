/** The filter engine as a service: its limits, and the filters and candidates that it hands out. */
@NullMarked
package io.tocsin.filter;

import org.jspecify.annotations.NullMarked;
