/** The commands that add, remove and test devices. */
@NullMarked
package io.tocsin.shell.devices;

import org.jspecify.annotations.NullMarked;
