package io.tocsin.restconf.message;

import io.tocsin.api.RefusedException;
import io.tocsin.http.api.HttpCall;
import io.tocsin.internal.access.AccessView;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.XmlWriter;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** One request under {@code /restconf}, with the checks and the negotiation that all resources share. */
public final class RestconfRequest {
    /** The path of the API resource. */
    public static final String ROOT = "/restconf";

    private final HttpCall call;
    private final AccessView view;

    public RestconfRequest(HttpCall call) {
        this.call = call;
        call.view().requireAccessRule();
        view = call.view().access();
    }

    public HttpCall call() {
        return call;
    }

    /** Returns what the user may see. */
    public AccessView view() {
        return view;
    }

    /** Returns the URL of the API resource, as this client names the server. */
    public String rootUrl() {
        return call.origin() + ROOT;
    }

    /**
     * Returns the segments below the root. They are not decoded, since an escaped comma in a key separates nothing. A
     * slash at the end is ignored.
     */
    public List<String> rawSegments() {
        List<String> all = List.of(call.rawPath().split("/", -1));
        return all.subList(2, all.get(all.size() - 1).isEmpty() ? all.size() - 1 : all.size());
    }

    /** Undoes the percent-encoding of a part of a path, in which a plus is itself. */
    public static String decode(String raw) {
        try {
            return URLDecoder.decode(raw.replace("+", "%2B"), StandardCharsets.UTF_8);
        } catch (IllegalArgumentException e) {
            throw RestconfException.invalid(
                    Texts.quote(raw) + " has a percent sign that two hexadecimal digits do not follow");
        }
    }

    public static List<String> decode(List<String> rawSegments) {
        return rawSegments.stream().map(RestconfRequest::decode).toList();
    }

    public RestconfException notFound() {
        return RestconfException.notFound("there is no resource " + Texts.quote(call.rawPath()));
    }

    /** Serves a resource that can only be read, and that has exactly so many further segments. */
    public void serveGet(List<String> rest, int segments, Runnable get) {
        if (rest.size() != segments) {
            throw notFound();
        }
        serveGet(get);
    }

    /** Serves a resource that can only be read. The HTTP server leaves out the body for {@code HEAD}. */
    public void serveGet(Runnable get) {
        serve(List.of("GET", "HEAD"), get);
    }

    /** Runs the handler for one of these methods, answers {@code OPTIONS}, and refuses any other method. */
    public void serve(List<String> methods, Runnable handler) {
        if (methods.contains(call.method())) {
            try {
                handler.run();
            } catch (RefusedException e) {
                throw RestconfException.of(e);
            }
            return;
        }
        String allowed = String.join(", ", methods) + ", OPTIONS";
        call.setHeader("Allow", allowed);
        if (!call.method().equals("OPTIONS")) {
            throw new RestconfException(
                    405,
                    "operation-not-supported",
                    Texts.quote(call.method()) + " is not allowed here, only " + allowed);
        }
        call.respond(200);
    }

    /** Returns the query parameters, and refuses one that is repeated or not allowed (RFC 8040 section 4.8). */
    public Map<String, String> parameters(String... allowed) {
        Map<String, String> given = new HashMap<>();
        call.parameters().forEach((name, values) -> {
            if (!List.of(allowed).contains(name)) {
                String takes = allowed.length == 0 ? "none" : String.join(", ", allowed);
                throw RestconfException.invalid(
                        "the parameter " + Texts.quote(name) + " is unknown to this resource, which takes " + takes);
            }
            if (values.size() > 1) {
                throw RestconfException.invalid("the parameter " + name + " is given twice");
            }
            given.put(name, values.get(0));
        });
        return given;
    }

    /** Returns the encoding of the body. Without a body, it is that of the response. */
    public Encoding bodyEncoding() {
        if (call.body().length == 0) {
            return responseEncoding();
        }
        return Encoding.ofMediaType(call.contentType())
                .orElseThrow(() -> new RestconfException(
                        415,
                        "invalid-value",
                        "the Content-Type " + Texts.quote(call.contentType()) + " is neither "
                                + Encoding.XML.mediaType() + " nor " + Encoding.JSON.mediaType()));
    }

    /** Returns the encoding that the client asks for, else that of its body, else JSON. */
    public Encoding responseEncoding() {
        return Encoding.ofMediaType(responseType()).orElseThrow();
    }

    /** Refuses a client that takes none of these media types, and returns the one that it likes best. */
    public String requireAccepted(String... types) {
        return call.preferredType(types).orElseThrow(() -> notAcceptable(types[0]));
    }

    /** Responds with status 200, making only the encoding that the client gets. */
    public void respond(Supplier<XmlWriter> xml, Supplier<String> json) {
        byte[] body = responseEncoding() == Encoding.XML
                ? xml.get().toBytes()
                : json.get().getBytes(StandardCharsets.UTF_8);
        call.respond(200, responseType(), body);
    }

    private String responseType() {
        return Encoding.ofMediaType(call.contentType())
                .orElse(Encoding.JSON)
                .negotiate(call)
                .orElseThrow(() -> notAcceptable(Encoding.XML.mediaType() + " or " + Encoding.JSON.mediaType()));
    }

    private RestconfException notAcceptable(String offered) {
        return new RestconfException(
                406,
                "invalid-value",
                "this resource is " + offered + ", which Accept "
                        + Texts.quote(call.header("Accept").orElse("")) + " does not allow");
    }
}
