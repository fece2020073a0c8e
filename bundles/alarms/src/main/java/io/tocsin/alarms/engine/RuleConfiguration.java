package io.tocsin.alarms.engine;

import io.tocsin.alarms.rules.RuleSet;
import java.util.Set;

/**
 * The rules that the files ask for.
 *
 * @param wrongFiles the {@code NAME} of each file that is wrong. Its last good rule stays, so that a typing error clears
 *     no alarms
 * @param lacksSettings whether {@code io.tocsin.alarms.cfg} has been wrong since the start. The limits and built-in
 *     rules in force then stay too
 */
public record RuleConfiguration(RuleSet rules, Set<String> wrongFiles, boolean lacksSettings) {
    /** Returns the rules to apply, given those in force. */
    RuleSet resolve(RuleSet inForce) {
        RuleSet resolved = lacksSettings && !inForce.builtIn().isEmpty() ? rules.withSettingsOf(inForce) : rules;
        for (String name : wrongFiles) {
            resolved = resolved.withFileOf(inForce, name);
        }
        return resolved;
    }
}
