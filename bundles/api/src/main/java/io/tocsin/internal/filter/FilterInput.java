package io.tocsin.internal.filter;

/**
 * An event that is being tested against filters. It is parsed at most once, when the first filter needs that. Only one
 * thread may use it.
 */
public interface FilterInput {}
