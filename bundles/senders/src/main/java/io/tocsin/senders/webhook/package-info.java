/** Posts the events of a stream to a URL. */
@NullMarked
package io.tocsin.senders.webhook;

import org.jspecify.annotations.NullMarked;
