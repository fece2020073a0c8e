/**
 * Creates and checks the three topics of a cluster, defines their formats, and holds the state that the nodes share.
 */
@NullMarked
package io.tocsin.kafka.topics;

import org.jspecify.annotations.NullMarked;
