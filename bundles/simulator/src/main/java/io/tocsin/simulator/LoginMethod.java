package io.tocsin.simulator;

/** The one SSH authentication method that a device offers. */
public enum LoginMethod {
    PASSWORD,
    KEYBOARD_INTERACTIVE,
    PUBLIC_KEY
}
