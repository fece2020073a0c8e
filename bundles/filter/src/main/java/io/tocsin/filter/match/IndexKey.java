package io.tocsin.filter.match;

/** A fact that an event can have: somewhere in it is a node with this local name, whose facet has this value. */
record IndexKey(String name, NodeFacet facet, Object value) {}
