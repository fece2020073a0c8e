package io.tocsin.alarms.rules;

import io.tocsin.internal.filter.FilterEngine;
import io.tocsin.internal.filter.FilterInput;
import io.tocsin.internal.log.LogEntry;
import io.tocsin.protocol.xml.Xml;
import io.tocsin.protocol.xml.XmlException;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;

/** An event that rules are reading. It is parsed when the first of them needs that. Only one thread may use it. */
final class RuleInput {
    private static final int MAX_DEPTH = 2_000;

    final String source;
    final LogEntry entry;
    private final FilterEngine filters;
    private @Nullable FilterInput tree;
    private @Nullable Element notification;

    RuleInput(String source, LogEntry entry, FilterEngine filters) {
        this.source = source;
        this.entry = entry;
        this.filters = filters;
    }

    /** Returns the event for XPath. */
    FilterInput tree() {
        if (tree == null) {
            tree = filters.candidate(entry.xml());
        }
        return tree;
    }

    Element notification() throws XmlException {
        if (notification == null) {
            notification = Xml.parse(entry.xml(), MAX_DEPTH);
        }
        return notification;
    }

    /** Returns the element that gives the event its type. */
    Element content() throws XmlException {
        return Xml.children(notification()).stream()
                .filter(child -> Xml.name(child).equals(entry.type()))
                .findFirst()
                .orElseThrow(() -> new XmlException("the notification has no content"));
    }
}
