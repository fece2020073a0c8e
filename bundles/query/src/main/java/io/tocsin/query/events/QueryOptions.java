package io.tocsin.query.events;

import io.tocsin.internal.text.Texts;
import io.tocsin.query.QueryException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The options of a query as a user gave them, on a command line or in a URL.
 *
 * @param given the values of each option, by its name without dashes
 * @param prefix what the user writes before a name, such as {@code --}; messages use it too
 */
public record QueryOptions(Map<String, List<String>> given, String prefix) {
    private static final int MAX_VALUES = 1000;

    /** Refuses every option that is not among the known ones. */
    void requireOnly(List<String> known) {
        for (String name : given.keySet()) {
            if (!known.contains(name)) {
                throw invalid("there is no option " + Texts.quote(spelled(name)) + "; the options are "
                        + known.stream().map(this::spelled).collect(Collectors.joining(", ")));
            }
        }
    }

    /** Returns the values of an option that may be repeated. */
    List<String> values(String name) {
        List<String> values = given.getOrDefault(name, List.of());
        if (values.size() > MAX_VALUES) {
            throw invalid(spelled(name) + " is given more than " + MAX_VALUES + " times");
        }
        if (values.stream().anyMatch(String::isBlank)) {
            throw invalid(spelled(name) + " needs a value");
        }
        return values;
    }

    /** Returns the value of an option that may be given once. */
    Optional<String> value(String name) {
        List<String> values = values(name);
        if (values.size() > 1) {
            throw invalid(spelled(name) + " is given more than once");
        }
        return values.stream().findFirst();
    }

    Optional<Long> positiveNumber(String name) {
        return value(name).map(text -> {
            if (!text.matches("\\d{1,18}") || Long.parseLong(text) < 1) {
                throw wrongValue(name, text, "is not a whole number of 1 or more");
            }
            return Long.parseLong(text);
        });
    }

    QueryOptions without(String... names) {
        Map<String, List<String>> rest = new HashMap<>(given);
        List.of(names).forEach(rest::remove);
        return new QueryOptions(rest, prefix);
    }

    /** Returns an option's name as the user writes it. */
    String spelled(String name) {
        return prefix + name;
    }

    QueryException wrongValue(String name, String value, String problem) {
        return invalid(spelled(name) + ": " + Texts.quote(value) + " " + problem);
    }

    static QueryException invalid(String message) {
        return new QueryException(QueryException.Reason.INVALID, message);
    }
}
