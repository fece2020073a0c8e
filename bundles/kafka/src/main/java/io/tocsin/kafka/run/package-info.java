/** Threads, and keeping the job that a configuration file describes running. */
@NullMarked
package io.tocsin.kafka.run;

import org.jspecify.annotations.NullMarked;
