package io.tocsin.http.api;

import java.util.Set;

/** A user who has logged in, with their Karaf roles. */
public record HttpUser(String name, Set<String> roles) {}
