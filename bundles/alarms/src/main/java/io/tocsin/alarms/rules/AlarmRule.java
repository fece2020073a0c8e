package io.tocsin.alarms.rules;

import io.tocsin.protocol.xml.XmlException;

/** Reads alarms out of events. A rule keeps no state, and any thread may use it. */
interface AlarmRule {
    /** Reports what an event says, and throws if it is too large or complex to be read. */
    void read(RuleInput event, ReportSink reports) throws XmlException;
}
