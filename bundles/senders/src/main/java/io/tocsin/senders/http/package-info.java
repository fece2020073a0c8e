/** Posts JSON for the outputs that speak HTTP, and keeps their URLs and headers out of every message. */
@NullMarked
package io.tocsin.senders.http;

import org.jspecify.annotations.NullMarked;
