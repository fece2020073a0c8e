/** Opens the log of a cluster as {@code io.tocsin.cluster.cfg} describes it, and offers it as a service. */
@NullMarked
package io.tocsin.kafka.cluster;

import org.jspecify.annotations.NullMarked;
