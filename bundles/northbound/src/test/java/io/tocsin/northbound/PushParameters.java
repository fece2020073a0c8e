package io.tocsin.northbound;

import io.tocsin.protocol.Namespaces;

/** Parameters of YANG-Push requests. */
final class PushParameters {
    static final String OPERATIONAL = datastore("operational");
    static final String ON_CHANGE = "<yp:on-change/>";

    private PushParameters() {}

    static String datastore(String name) {
        return "<yp:datastore xmlns:ds='" + Namespaces.DATASTORES + "'>ds:" + name + "</yp:datastore>";
    }

    /** Of the operational datastore. */
    static String selecting(String xpath) {
        return OPERATIONAL + "<yp:datastore-xpath-filter>" + xpath + "</yp:datastore-xpath-filter>";
    }

    static String periodic(long centiseconds) {
        return "<yp:periodic><yp:period>" + centiseconds + "</yp:period></yp:periodic>";
    }

    static String onChange(String name, Object value) {
        return "<yp:on-change><yp:%s>%s</yp:%1$s></yp:on-change>".formatted(name, value);
    }
}
