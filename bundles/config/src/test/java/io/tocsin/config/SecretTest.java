package io.tocsin.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecretTest {
    private static final ConfigKind KIND = ConfigKind.named("io.tocsin.thing", Keys.class, "header.");

    @interface Keys {
        int port() default 1;

        String password() default "";

        String password_file() default "";
    }

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"UTF-8, ''", "UTF-8, \uFEFF", "UTF-16LE, \uFEFF", "UTF-16BE, \uFEFF"})
    void theFileIsReadAtEachUseHoweverItWasSaved(String charset, String mark) throws Exception {
        Path file = folder.resolve("secret");
        Secret secret =
                KIND.read("a", Map.of("password.file", file)).secret("password").orElseThrow();
        assertThatThrownBy(secret::read).hasMessageContainingAll("password.file", "no such file");

        Files.writeString(file, mark + "sé\\same ${x}\r\nmore", Charset.forName(charset));
        assertThat(secret.read()).isEqualTo("sé\\same ${x}");
    }

    @Test
    void aKeyOfAFamilyHasATwinTooButNotBesideIt() throws Exception {
        Secret secret = KIND.read("a", Map.of("header.Token", "sesame"))
                .secret("header.Token")
                .orElseThrow();
        assertThat(secret.read()).isEqualTo("sesame");
        assertThat(secret.toString()).doesNotContain("sesame");

        Settings both = KIND.read("a", Map.of("header.Token", "sesame", "header.Token.file", "x"));
        assertThatThrownBy(() -> both.secret("header.Token")).hasMessageContaining("cannot stand beside");
    }

    @ParameterizedTest
    @CsvSource({
        "sesame, ''",
        "passwordsesame, ''",
        "sesame!7, x",
        "port, 830password = sesame",
        "port, admin:sesame@r1",
        "port, https://admin:sesame@r1/"
    })
    void aSecretInTheWrongPlaceIsNotQuoted(String key, String value) {
        assertThatThrownBy(() -> KIND.read("a", Map.of(key, value)).integer("port", 1, 9))
                .isInstanceOf(ConfigException.class)
                .hasMessageNotContaining("sesame");
    }
}
