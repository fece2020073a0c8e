/** Reads Karaf's {@code etc/} and Configuration Admin, and feeds what they hold to {@code ConfigFiles}. */
@NullMarked
package io.tocsin.config.karaf;

import org.jspecify.annotations.NullMarked;
