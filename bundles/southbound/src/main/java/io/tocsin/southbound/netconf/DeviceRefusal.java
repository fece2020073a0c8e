package io.tocsin.southbound.netconf;

import io.tocsin.config.UnitParser;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.rpc.Rpc;
import io.tocsin.protocol.rpc.RpcError;
import io.tocsin.protocol.xml.Xml;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.w3c.dom.Element;
import org.w3c.dom.Node;

/**
 * A device's refusal of a request.
 *
 * @param tag its error-tag or, from IOS-XE, its subscription-result
 * @param text a description for the operator, with the device's own message and hints
 */
record DeviceRefusal(String tag, String text) {
    private static final int MAX_MESSAGE_LENGTH = 300;
    private static final Pattern ABOUT_TIME = Pattern.compile("(?i)start.?time|future");
    private static final Set<String> BUSY = Set.of("in-use", "resource-denied", "lock-denied");
    private static final List<String> DETAILS =
            List.of("bad-element", "reason", "filter-failure-hint", "object-count-limit", "kilobytes-limit");

    /** Returns the refusal in a reply, or nothing if the request was accepted. */
    static Optional<DeviceRefusal> in(Element reply) {
        List<RpcError> errors = Rpc.errors(reply);
        if (!errors.isEmpty()) {
            RpcError first = errors.get(0);
            return Optional.of(describe(first.tag(), List.of(first.appTag(), first.message()), reply));
        }
        return Xml.text(reply, "subscription-result")
                .map(result -> result.substring(result.indexOf(':') + 1))
                .filter(result -> !result.equals("ok"))
                .map(result ->
                        describe(result, List.of(find(reply, "error-message").orElse("")), reply));
    }

    /** Says whether the refusal may be about the start time, so that an earlier one might be accepted. */
    boolean isAboutTime() {
        return tag.equals("bad-element")
                || tag.equals("invalid-value")
                || ABOUT_TIME.matcher(text).find();
    }

    /** Whether the device could not parse the request, which may be a matter of framing or of the XML declaration. */
    boolean isParseError() {
        return tag.equals("malformed-message");
    }

    /** Says whether the same request might be accepted later. */
    boolean isTransient() {
        return BUSY.contains(tag);
    }

    /**
     * Says whether the device does not know the operation, in which case the refusal says nothing about its parameters.
     */
    boolean isUnknownOperation() {
        return tag.startsWith("unknown-") || (tag.equals("operation-not-supported") && !text.contains("ietf-"));
    }

    SessionEnd ending(String subject) {
        return new SessionEnd(SessionEnd.Kind.REFUSED, subject + " was refused: " + text);
    }

    private static DeviceRefusal describe(String tag, List<String> remarks, Element reply) {
        StringJoiner text = new StringJoiner("; ").add(shown(tag.isEmpty() ? "rpc-error" : tag));
        remarks.stream().filter(remark -> !remark.isEmpty()).forEach(remark -> text.add(shown(remark)));
        for (String name : DETAILS) {
            find(reply, name).ifPresent(value -> text.add(name + " " + shown(value)));
        }
        find(reply, "period-hint").filter(hint -> hint.matches("\\d{1,10}")).ifPresent(hint -> {
            String period = UnitParser.format(Duration.ofMillis(10 * Long.parseLong(hint)));
            text.add("the device suggests period = " + period + " (period-hint " + hint + ")");
        });
        return new DeviceRefusal(tag, text.toString());
    }

    private static Optional<String> find(Element reply, String name) {
        Node found = reply.getElementsByTagNameNS("*", name).item(0);
        return Optional.ofNullable(found).map(node -> node.getTextContent().trim());
    }

    private static String shown(String text) {
        return Texts.printable(Texts.shorten(text, MAX_MESSAGE_LENGTH));
    }
}
