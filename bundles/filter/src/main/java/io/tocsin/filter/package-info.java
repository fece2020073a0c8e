/** Provides the filter engine as a service, and applies the configured limits to every filter. */
@NullMarked
package io.tocsin.filter;

import org.jspecify.annotations.NullMarked;
