package io.tocsin.filter.match;

/**
 * A key of the {@link KeyIndex}. An event has it if one of its nodes has this local name and this value of the facet.
 */
record IndexKey(String name, NodeFacet facet, Object value) {}
