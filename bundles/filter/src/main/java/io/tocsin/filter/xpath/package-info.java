/** Implements XPath 1.0 filters on Jaxen. They are checked when they are compiled, and run within a work budget. */
@NullMarked
package io.tocsin.filter.xpath;

import org.jspecify.annotations.NullMarked;
