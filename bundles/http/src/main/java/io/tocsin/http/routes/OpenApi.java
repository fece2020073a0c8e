package io.tocsin.http.routes;

import io.tocsin.http.api.Route;
import io.tocsin.json.JsonObject;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.eclipse.jetty.http.HttpStatus;

/** Describes the routes under {@code /api} in OpenAPI 3.0. It is made from the routes, and so follows them. */
final class OpenApi {
    private static final Pattern PATH_VARIABLE = Pattern.compile("\\{([^}]+)}");

    private OpenApi() {}

    static JsonObject of(List<Route> routes) {
        Map<String, JsonObject> methodsByPath = new TreeMap<>();
        Set<String> described = new HashSet<>();
        for (Route route : routes) {
            boolean belongs = route.path().startsWith("/api/") || route.path().equals("/health");
            if (belongs && described.add(route.method() + route.path())) {
                methodsByPath
                        .computeIfAbsent(route.path(), path -> new JsonObject())
                        .put(route.method().toLowerCase(Locale.ROOT), operation(route));
            }
        }
        JsonObject paths = new JsonObject();
        methodsByPath.forEach(paths::put);
        JsonObject basic = object("type", "http").put("scheme", "basic");
        return object("openapi", "3.0.3")
                .put("info", object("title", "Tocsin").put("version", "1"))
                .put("paths", paths)
                .put("components", object("securitySchemes", object("basic", basic)));
    }

    private static JsonObject operation(Route route) {
        JsonObject success = object("description", HttpStatus.getMessage(route.status()));
        if (!route.responseTypes().isEmpty()) {
            success.put("content", content(route.responseTypes()));
        }
        JsonObject properties = object("status", type("integer")).put("detail", type("string"));
        JsonObject problem = object("schema", type("object").put("properties", properties));
        JsonObject failure = object("description", "A refusal, whose detail names the cause")
                .put("content", object("application/problem+json", problem));
        JsonObject operation = object("summary", route.summary())
                .put("parameters", parameters(route))
                .put("security", route.needsLogin() ? List.of(object("basic", List.of())) : List.of())
                .put(
                        "responses",
                        object(String.valueOf(route.status()), success).put("default", failure));
        if (!route.requestTypes().isEmpty()) {
            operation.put("requestBody", object("required", true).put("content", content(route.requestTypes())));
        }
        return operation;
    }

    private static List<JsonObject> parameters(Route route) {
        Stream<JsonObject> inPath = PATH_VARIABLE
                .matcher(route.path())
                .results()
                .map(variable -> object("name", variable.group(1))
                        .put("in", "path")
                        .put("required", true)
                        .put("schema", type("string")));
        Stream<JsonObject> inQuery = route.parameters().stream()
                .map(parameter -> object("name", parameter.name())
                        .put("in", "query")
                        .put("description", parameter.description())
                        .put("schema", schema(parameter.type())));
        return Stream.concat(inPath, inQuery).toList();
    }

    private static JsonObject schema(Route.Parameter.Type type) {
        return switch (type) {
            case TEXT -> type("string");
            case TEXTS -> type("array").put("items", type("string"));
            case FLAG -> type("boolean");
        };
    }

    private static JsonObject content(List<String> mediaTypes) {
        JsonObject content = new JsonObject();
        mediaTypes.forEach(type -> content.put(type, new JsonObject()));
        return content;
    }

    private static JsonObject type(String name) {
        return object("type", name);
    }

    private static JsonObject object(String key, Object value) {
        return new JsonObject().put(key, value);
    }
}
