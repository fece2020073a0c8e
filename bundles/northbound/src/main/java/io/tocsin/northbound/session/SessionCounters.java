package io.tocsin.northbound.session;

import io.tocsin.protocol.xml.XmlWriter;
import java.util.concurrent.atomic.AtomicLong;

/** The {@code common-counters} of RFC 6022, of one session or of all. */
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

    /** As a {@code counter32}. */
    static long wrapped(long count) {
        return count & 0xFFFF_FFFFL;
    }
}
