package io.tocsin.restconf.message;

import io.tocsin.http.api.HttpCall;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The two encodings of RFC 8040 section 5.2. The general media types are taken too, as OpenDaylight takes them. */
public enum Encoding {
    XML("application/yang-data+xml", "application/xml", "text/xml"),
    JSON("application/yang-data+json", "application/json");

    @SuppressWarnings("ImmutableEnumChecker")
    private final List<String> mediaTypes;

    Encoding(String... mediaTypes) {
        this.mediaTypes = List.of(mediaTypes);
    }

    /** Returns the media type that the RFC gives it. */
    public String mediaType() {
        return mediaTypes.get(0);
    }

    /** Returns the name that stands in a stream's location and in its {@code access} entry. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public static Optional<Encoding> ofLabel(String label) {
        return Stream.of(values())
                .filter(encoding -> encoding.label().equals(label))
                .findFirst();
    }

    static Optional<Encoding> ofMediaType(String type) {
        return Stream.of(values())
                .filter(encoding -> encoding.mediaTypes.contains(type))
                .findFirst();
    }

    /** Returns the media type that a client likes best. Where it has no preference, this encoding wins. */
    Optional<String> negotiate(HttpCall call) {
        return call.preferredType(Stream.concat(Stream.of(this), Stream.of(values()))
                .flatMap(encoding -> encoding.mediaTypes.stream())
                .distinct()
                .toArray(String[]::new));
    }
}
