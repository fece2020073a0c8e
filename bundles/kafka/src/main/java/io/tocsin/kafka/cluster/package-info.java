/** The log of a cluster, as {@code io.tocsin.cluster.cfg} describes it. */
@NullMarked
package io.tocsin.kafka.cluster;

import org.jspecify.annotations.NullMarked;
