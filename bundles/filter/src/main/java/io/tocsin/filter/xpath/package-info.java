/** XPath 1.0 filters through Jaxen, checked when they are compiled and metered when they run. */
@NullMarked
package io.tocsin.filter.xpath;

import org.jspecify.annotations.NullMarked;
