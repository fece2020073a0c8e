package io.tocsin.simulator;

/** The SSH authentication method of a device, which offers only one. */
public enum LoginMethod {
    PASSWORD,
    KEYBOARD_INTERACTIVE,
    PUBLIC_KEY
}
