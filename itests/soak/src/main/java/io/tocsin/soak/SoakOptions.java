package io.tocsin.soak;

import java.util.Map;
import java.util.TreeMap;

/**
 * The command-line options of the soak.
 *
 * @param rate how many alarms each device emits per second
 * @param seed decides the habits of the devices, and the order and timing of the faults
 */
record SoakOptions(int kills, int cuts, int devices, int rate, int seed) {
    static SoakOptions parse(String... arguments) {
        Map<String, Integer> values =
                new TreeMap<>(Map.of("--kills", 50, "--cuts", 1000, "--devices", 20, "--rate", 100, "--seed", 1));
        for (int i = 0; i < arguments.length; i += 2) {
            if (!values.containsKey(arguments[i])
                    || i + 1 == arguments.length
                    || !arguments[i + 1].matches("[1-9]\\d{0,5}")) {
                throw new IllegalArgumentException("cannot use " + arguments[i] + ": the options are "
                        + String.join(", ", values.keySet()) + ", each with a number from 1 to 999999");
            }
            values.put(arguments[i], Integer.valueOf(arguments[i + 1]));
        }
        return new SoakOptions(
                values.getOrDefault("--kills", 0),
                values.getOrDefault("--cuts", 0),
                values.getOrDefault("--devices", 0),
                values.getOrDefault("--rate", 0),
                values.getOrDefault("--seed", 0));
    }
}
