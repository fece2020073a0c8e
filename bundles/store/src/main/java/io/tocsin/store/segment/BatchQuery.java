package io.tocsin.store.segment;

import io.tocsin.internal.log.LogSelection;

/**
 * Says which events of a batch to decode.
 *
 * @param from the first ordinal that is wanted
 * @param maxBytes decoding stops once the batch's decoded events have this much XML
 * @param withXml false if only the events' times are needed
 */
record BatchQuery(LogSelection selection, int from, int maxBytes, boolean withXml) {
    static final BatchQuery FOR_INDEX = new BatchQuery(LogSelection.ALL, 0, Integer.MAX_VALUE, false);
}
