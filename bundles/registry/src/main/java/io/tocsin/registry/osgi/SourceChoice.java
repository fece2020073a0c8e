package io.tocsin.registry.osgi;

import io.tocsin.config.ConfigException;
import io.tocsin.config.LabelSelector;
import io.tocsin.config.Settings;
import java.util.List;
import java.util.Map;

/**
 * The sources that a stream or an access rule chooses with its keys {@code sources} and {@code label.KEY}. With labels,
 * they are the names of the devices that have them now, so whatever is not known to have a label is left out.
 */
record SourceChoice(List<String> globs, LabelSelector labels) {

    static SourceChoice read(Settings settings) throws ConfigException {
        List<String> globs = settings.list("sources");
        if (globs.isEmpty()) {
            throw settings.problem("sources", "needs a name or a glob, such as * for all sources");
        }
        return new SourceChoice(globs, LabelSelector.read(settings));
    }

    /** Returns the names and globs that the choice stands for among these devices. */
    List<String> resolve(Map<String, Map<String, String>> labelsByName) {
        return labels.isEmpty() ? globs : List.copyOf(labels.select(labelsByName, globs));
    }
}
