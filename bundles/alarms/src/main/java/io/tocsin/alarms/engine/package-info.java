/** Keeps the table in step with the log, announces each change once, and stores snapshots. {@link io.tocsin.alarms.engine.TableFollower} explains how. */
@NullMarked
package io.tocsin.alarms.engine;

import org.jspecify.annotations.NullMarked;
