/** What every command stands on: the running services, the calling user, and one way to fail. */
@NullMarked
package io.tocsin.shell;

import org.jspecify.annotations.NullMarked;
