package io.tocsin.internal.text;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TextsTest {
    @Test
    void whatCouldSteerATerminalBecomesAnEscape() {
        assertThat(Texts.printable("a\u001b[2J\n" + (char) 0x9b + (char) 0x202e + (char) 0xd800 + "東"))
                .isEqualTo("a\\u001b[2J\\n\\u009b\\u202e\\ud800東");
    }

    @Test
    void shorteningKeepsCharactersWhole() {
        assertThat(Texts.shorten("🔔".repeat(6), 5)).isEqualTo("🔔🔔...");
        assertThat(Texts.shorten("🔔".repeat(5), 5)).isEqualTo("🔔".repeat(5));
        assertThat(Texts.quote("x".repeat(500))).hasSize(202).endsWith("...\"");
    }
}
