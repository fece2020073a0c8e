/** Event streams and dynamic subscriptions, as Server-Sent Events. */
@NullMarked
package io.tocsin.restconf.subscription;

import org.jspecify.annotations.NullMarked;
