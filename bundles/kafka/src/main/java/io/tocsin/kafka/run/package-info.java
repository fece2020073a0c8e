/** Names this bundle's threads, and keeps the job of a configuration file running. */
@NullMarked
package io.tocsin.kafka.run;

import org.jspecify.annotations.NullMarked;
