/**
 * Writes to a cluster's log. The consumer group says which node should own a partition; the partition's transactional
 * id makes sure that only one does.
 */
@NullMarked
package io.tocsin.kafka.write;

import org.jspecify.annotations.NullMarked;
