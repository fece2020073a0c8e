package io.tocsin.config.karaf;

import io.tocsin.config.ConfigDefinition;
import io.tocsin.config.ConfigFile;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.cm.ConfigurationPlugin;

/**
 * Passes a definition through the host's configuration plugins, as Configuration Admin does before it delivers one
 * (OSGi Compendium section 104.9). Karaf's plugins resolve {@code $[env:NAME]} and {@code $[secret:NAME]}, and let
 * environment variables and system properties override keys.
 */
final class ConfigPlugins {
    /** A plugin whose ranking is above this, or below zero, may only look at a configuration. */
    private static final int MAX_MODIFYING_RANKING = 1000;

    private ConfigPlugins() {}

    /** The {@code receiver} is the service that the plugins are told the configuration is for. */
    static ConfigDefinition apply(BundleContext context, ServiceReference<?> receiver, ConfigDefinition definition) {
        if (definition.readError().isPresent()) {
            return definition;
        }
        ConfigFile file = definition.file();
        Map<String, Object> values = new HashMap<>(definition.values());
        values.put(Constants.SERVICE_PID, file.name().isEmpty() ? file.pid() : file.pid() + "~" + file.name());
        if (!file.name().isEmpty()) {
            values.put(ConfigurationAdmin.SERVICE_FACTORYPID, file.pid());
        }
        for (ServiceReference<ConfigurationPlugin> reference : pluginsFor(context, file.pid())) {
            ConfigurationPlugin plugin = context.getService(reference);
            try {
                if (plugin != null) {
                    plugin.modifyConfiguration(receiver, FrameworkUtil.asDictionary(values));
                }
            } catch (RuntimeException e) {
                // The exception's message could quote a secret.
                return ConfigDefinition.unreadable(
                        file,
                        "the configuration plugin " + plugin.getClass().getName() + " failed on it with a "
                                + e.getClass().getName());
            } finally {
                context.ungetService(reference);
            }
        }
        return ConfigDefinition.of(file, values, definition.rewrittenKeys())
                .withRepeatedKeys(definition.repeatedKeys());
    }

    private static List<ServiceReference<ConfigurationPlugin>> pluginsFor(BundleContext context, String pid) {
        List<ServiceReference<ConfigurationPlugin>> plugins;
        try {
            plugins = new ArrayList<>(context.getServiceReferences(ConfigurationPlugin.class, null));
        } catch (InvalidSyntaxException e) {
            throw new IllegalStateException(e);
        }
        plugins.removeIf(
                plugin -> ranking(plugin) < 0 || ranking(plugin) > MAX_MODIFYING_RANKING || !targets(plugin, pid));
        plugins.sort(Comparator.<ServiceReference<?>>comparingInt(ConfigPlugins::ranking)
                .thenComparing(Comparator.reverseOrder()));
        return plugins;
    }

    private static int ranking(ServiceReference<?> plugin) {
        return plugin.getProperty(ConfigurationPlugin.CM_RANKING) instanceof Integer ranking ? ranking : 0;
    }

    private static boolean targets(ServiceReference<?> plugin, String pid) {
        Object target = plugin.getProperty(ConfigurationPlugin.CM_TARGET);
        if (target instanceof Object[] pids) {
            return Arrays.asList(pids).contains(pid);
        }
        return target instanceof Collection<?> pids ? pids.contains(pid) : target == null || target.equals(pid);
    }
}
