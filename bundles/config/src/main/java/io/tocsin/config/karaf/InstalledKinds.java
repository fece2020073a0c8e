package io.tocsin.config.karaf;

import io.tocsin.config.karaf.UndeclaredKinds.InstalledKind;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.osgi.framework.Bundle;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the kinds of file that bundles have, from the metatype that their {@code @Designate} annotations became. The
 * Metatype service is not asked, because a host need not have it.
 */
final class InstalledKinds {
    private static final Logger LOG = LoggerFactory.getLogger(InstalledKinds.class);
    private static final Pattern DESIGNATE =
            Pattern.compile("<Designate\\s[^>]*?\\b(pid|factoryPid)=\"(io\\.tocsin\\.[^\"]+)\"");

    private InstalledKinds() {}

    /** Returns the kinds by PID. */
    static Map<String, InstalledKind> in(Bundle[] bundles) {
        Map<String, InstalledKind> kinds = new HashMap<>();
        for (Bundle bundle : bundles) {
            try {
                if (String.valueOf(bundle.getSymbolicName()).startsWith(FileNames.PREFIX)) {
                    addKinds(bundle, kinds);
                }
            } catch (IOException | IllegalStateException e) {
                LOG.debug("Bundle {} is being uninstalled", bundle.getSymbolicName(), e);
            }
        }
        return kinds;
    }

    private static void addKinds(Bundle bundle, Map<String, InstalledKind> kinds) throws IOException {
        Enumeration<String> paths = bundle.getEntryPaths("OSGI-INF/metatype");
        if (paths == null) {
            return;
        }
        for (String path : Collections.list(paths)) {
            URL entry = bundle.getEntry(path);
            if (entry != null) {
                try (InputStream in = entry.openStream()) {
                    DESIGNATE
                            .matcher(new String(in.readAllBytes(), StandardCharsets.UTF_8))
                            .results()
                            .forEach(match -> kinds.put(
                                    match.group(2),
                                    new InstalledKind(
                                            bundle.getSymbolicName(),
                                            match.group(1).equals("factoryPid"))));
                }
            }
        }
    }
}
