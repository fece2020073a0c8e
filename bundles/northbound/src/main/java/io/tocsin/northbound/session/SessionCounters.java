package io.tocsin.northbound.session;

import io.tocsin.protocol.xml.XmlWriter;
import java.util.concurrent.atomic.AtomicLong;

/** Holds the {@code common-counters} of RFC 6022, either of one session or of all together. */
final class SessionCounters {
    final AtomicLong rpcs = new AtomicLong();
    final AtomicLong badRpcs = new AtomicLong();
    final AtomicLong errors = new AtomicLong();

    /** Adds these to a sum. */
    void addTo(SessionCounters sum) {
        sum.rpcs.addAndGet(rpcs.get());
        sum.badRpcs.addAndGet(badRpcs.get());
        sum.errors.addAndGet(errors.get());
    }

    void writeTo(XmlWriter xml, long notifications) {
        xml.leaf("in-rpcs", wrapped(rpcs.get()))
                .leaf("in-bad-rpcs", wrapped(badRpcs.get()))
                .leaf("out-rpc-errors", wrapped(errors.get()))
                .leaf("out-notifications", wrapped(notifications));
    }

    /** Returns a count as a {@code counter32}, which wraps around. */
    static long wrapped(long count) {
        return count & 0xFFFF_FFFFL;
    }
}
