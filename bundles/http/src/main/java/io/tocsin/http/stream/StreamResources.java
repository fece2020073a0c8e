package io.tocsin.http.stream;

import io.tocsin.runtime.RecentFailures;
import java.time.Clock;

/**
 * What all streams of a server share.
 *
 * @param failures the responses that were cut, and the requests that a limit refused, for the status
 */
public record StreamResources(StreamMemory memory, LargeMessages largeMessages, RecentFailures failures, Clock clock) {}
