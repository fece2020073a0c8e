package io.tocsin.config.karaf;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import org.apache.felix.utils.properties.InterpolationHelper;
import org.apache.felix.utils.properties.TypedProperties;
import org.jspecify.annotations.Nullable;

/**
 * Parses a file with the library that Karaf uses, so that escapes, typed values and variables mean what they mean in
 * every other file of {@code etc/}.
 */
final class CfgParser {
    private final Charset encoding;
    private final InterpolationHelper.SubstitutionCallback variables;

    CfgParser(Charset encoding, InterpolationHelper.SubstitutionCallback variables) {
        this.encoding = encoding;
        this.variables = variables;
    }

    /** Never quotes the parser's own messages, which can hold a part of a password. */
    ConfigDefinition parse(ConfigFile file, byte[] content) {
        String text = new String(content, encoding);
        if (text.indexOf('\0') >= 0) {
            return ConfigDefinition.unreadable(file, "is saved as UTF-16; save it as UTF-8");
        }
        try {
            return text.startsWith("<") ? parseXml(file, content) : parseProperties(file, text);
        } catch (IOException | RuntimeException | StackOverflowError e) {
            return ConfigDefinition.unreadable(file, describeSyntaxError(text));
        }
    }

    private ConfigDefinition parseProperties(ConfigFile file, String text) throws IOException {
        // Felix's parser takes some broken Unicode escapes for text, and the JDK's refuses them all.
        Set<String> repeated = new HashSet<>();
        new Properties() {
            private static final long serialVersionUID = 1L;

            @Override
            public synchronized @Nullable Object put(Object key, Object value) {
                Object earlier = super.put(key, value);
                if (earlier != null && !earlier.equals(value)) {
                    repeated.add(key.toString());
                }
                return earlier;
            }
        }.load(new StringReader(text));
        TypedProperties properties = new TypedProperties((name, key, variable) -> variables.getValue(variable));
        properties.load(new StringReader(text));
        Map<String, Object> values = new HashMap<>();
        Set<String> rewritten = new HashSet<>();
        for (String key : properties.keySet()) {
            values.put(key, properties.get(key));
            List<String> lines = properties.getRaw(key);
            if (lines != null && lines.stream().anyMatch(line -> line.contains("\\") || line.contains("${"))) {
                rewritten.add(key);
            }
        }
        return ConfigDefinition.of(file, values, rewritten).withRepeatedKeys(repeated);
    }

    private ConfigDefinition parseXml(ConfigFile file, byte[] content) throws IOException {
        Properties properties = new Properties();
        properties.loadFromXML(new ByteArrayInputStream(content));
        Map<String, String> values = new HashMap<>();
        properties.stringPropertyNames().forEach(key -> values.put(key, properties.getProperty(key)));
        InterpolationHelper.performSubstitution(values, variables);
        return ConfigDefinition.of(file, values);
    }

    private static String describeSyntaxError(String text) {
        if (text.startsWith("<")) {
            return "starts with < but is not a properties file in XML; write lines of KEY = VALUE";
        }
        try {
            new Properties().load(new StringReader(text));
        } catch (IOException | IllegalArgumentException e) {
            return "has a \\u without four hex digits; write each backslash twice";
        }
        return text.contains("${")
                ? "has a ${...} that cannot be resolved, such as one that refers to itself"
                : "cannot be parsed as lines of KEY = VALUE";
    }
}
