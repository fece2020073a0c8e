package io.tocsin.yang.json;

import io.tocsin.yang.type.JsonValue;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Writes one JSON object from values that come in the order of XML, where a name may come again after other names. The
 * values of one name become one array, at the place of the first. A value that comes late waits in a side buffer until
 * the object closes, so the usual order costs no copying.
 */
final class ObjectWriter {
    private static final JsonBuffer OPENING_BRACKET = new JsonBuffer(1).append('[');

    private static final class Member {
        final @Nullable String qualifier;
        final String name;
        final boolean alwaysArray;
        int count;
        int valueStart;
        int valueEnd;
        boolean hasClosingBracket;

        @Nullable
        JsonBuffer lateValues;

        @Nullable
        JsonBuffer metadata;

        int metadataCount;

        Member(@Nullable String qualifier, String name, boolean alwaysArray) {
            this.qualifier = qualifier;
            this.name = name;
            this.alwaysArray = alwaysArray;
        }

        boolean isArray() {
            return alwaysArray || count > 1;
        }
    }

    private final JsonBuffer out;
    private final Map<Object, Member> members = new LinkedHashMap<>();
    private @Nullable Member last;
    private @Nullable Member current;
    private int currentStart;
    private boolean needsSecondLook;

    ObjectWriter(JsonBuffer out) {
        this.out = out;
        out.append('{');
    }

    /**
     * Prepares for a value, which the caller then appends to the buffer.
     *
     * @param key is equal for all values of one member
     * @return whether the member has had a value before
     */
    boolean beginValue(Object key, @Nullable String qualifier, String name, boolean alwaysArray) {
        Member member = members.get(key);
        currentStart = out.size();
        if (member == null) {
            member = new Member(qualifier, name, alwaysArray);
            members.put(key, member);
            if (last != null) {
                endMember(last);
                out.append(',');
            }
            last = member;
            appendName("\"", member);
            member.valueStart = out.size();
            if (alwaysArray) {
                out.append('[');
            }
        } else {
            out.append(',');
            needsSecondLook = true;
        }
        current = member;
        return member.count++ > 0;
    }

    /** Ends a value. Its metadata, if any, becomes a sibling member as RFC 7952 sections 5.2.3 and 5.2.4 say. */
    void endValue(Map<String, JsonValue> metadata) {
        Member member = Objects.requireNonNull(current);
        if (member.equals(last)) {
            member.valueEnd = out.size();
        } else {
            member.lateValues = moveAside(currentStart, member.lateValues);
        }
        if (!metadata.isEmpty()) {
            int start = out.size();
            while (++member.metadataCount < member.count) {
                out.append(member.metadataCount > 1 ? ",null" : "null");
            }
            appendMetadata(member.count > 1 ? "," : "", metadata);
            member.metadata = moveAside(start, member.metadata);
            needsSecondLook = true;
        }
    }

    /** Adds the metadata of the object itself (RFC 7952 section 5.2.2). */
    void addOwnMetadata(Map<String, JsonValue> metadata) {
        if (!metadata.isEmpty()) {
            beginValue("@", null, "@", false);
            appendMetadata("", metadata);
            endValue(Map.of());
        }
    }

    boolean isEmpty() {
        return last == null;
    }

    void close() {
        if (last != null) {
            endMember(last);
        }
        if (needsSecondLook) {
            List<JsonBuffer.Insertion> insertions = new ArrayList<>();
            for (Member member : members.values()) {
                complete(member, insertions);
            }
            out.insert(insertions);
        }
        out.append('}');
    }

    private void complete(Member member, List<JsonBuffer.Insertion> insertions) {
        if (member.count > 1 && !member.alwaysArray) {
            insertions.add(new JsonBuffer.Insertion(member.valueStart, OPENING_BRACKET));
        }
        if (member.lateValues != null) {
            insertions.add(new JsonBuffer.Insertion(
                    member.valueEnd, member.lateValues.append(member.hasClosingBracket ? "" : "]")));
        }
        JsonBuffer metadata = member.metadata;
        if (metadata != null) {
            appendName(",\"@", member);
            out.append(member.isArray() ? "[" : "").append(metadata).append(member.isArray() ? "]" : "");
        }
    }

    private void endMember(Member member) {
        if (member.isArray()) {
            out.append(']');
            member.hasClosingBracket = true;
        }
    }

    private JsonBuffer moveAside(int from, @Nullable JsonBuffer existing) {
        JsonBuffer side = existing == null ? new JsonBuffer(0) : existing;
        out.moveTail(from, side);
        return side;
    }

    private void appendName(String opening, Member member) {
        out.append(opening);
        if (member.qualifier != null) {
            out.append(member.qualifier).append(':');
        }
        out.appendText(member.name).append('"').append(':');
    }

    private void appendMetadata(String before, Map<String, JsonValue> metadata) {
        out.append(before);
        char separator = '{';
        for (Map.Entry<String, JsonValue> annotation : metadata.entrySet()) {
            out.append(separator).append('"').appendText(annotation.getKey()).append("\":");
            out.append(annotation.getValue());
            separator = ',';
        }
        out.append('}');
    }
}
