package io.tocsin.internal.filter;

/** An event on its way past filters, for one thread. It is parsed once, when the first filter needs that. */
public interface FilterInput {}
