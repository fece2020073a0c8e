/**
 * Takes a device's stream up again after an outage, so that each event is stored once and each gap is announced.
 * {@link io.tocsin.southbound.resume.ResumeTracker} has the states, and docs/reliability.md a worked example.
 */
@NullMarked
package io.tocsin.southbound.resume;

import org.jspecify.annotations.NullMarked;
