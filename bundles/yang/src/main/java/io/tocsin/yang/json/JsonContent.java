package io.tocsin.yang.json;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.event.MessageOutline;
import io.tocsin.protocol.xml.XmlCursor;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlTokens;
import io.tocsin.yang.schema.SchemaNode;
import io.tocsin.yang.schema.YangSchema;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import javax.xml.namespace.QName;
import org.jspecify.annotations.Nullable;

/**
 * The JSON of some XML data. If all of the data fits the modules, this is RFC 7951. Otherwise all of it is in the plain
 * form, which drops nothing and needs no module. The object is immutable, and holds about one copy of the data.
 */
public final class JsonContent {
    /** This is deeper than any event that Tocsin stores, and shallow enough for the stack of a conversion. */
    static final int MAX_DEPTH = 2048;

    /** A larger document is parsed in pieces, so that the parser holds no copy of a long text. */
    private static final int MAX_BYTES_AT_ONCE = 1 << 20;

    private final JsonBuffer json;
    private final @Nullable String mismatch;
    private final boolean empty;

    private JsonContent(JsonBuffer json, @Nullable String mismatch, boolean empty) {
        this.json = json;
        this.mismatch = mismatch;
        this.empty = empty;
    }

    /** Converts the content of a {@code <notification>} in UTF-8, which is all but its event time and headers. */
    public static JsonContent ofNotification(YangSchema schema, byte[] event) throws XmlException {
        JsonContent content = convert(schema, event, schema.root(), null, JsonContent::isTimeOrHeader);
        // Where there is nothing else, what looked like a header is the content.
        return content.empty ? convert(schema, event, schema.root(), null, MessageOutline::isEventTime) : content;
    }

    static boolean isTimeOrHeader(XmlTokens child) {
        return MessageOutline.isEventTime(child) || MessageOutline.isHeader(child);
    }

    /** Converts the children of any root element, such as {@code <data>}, as top-level nodes. */
    public static JsonContent ofChildren(YangSchema schema, byte[] xml) throws XmlException {
        return ofChildren(schema, xml, List.of());
    }

    /** Converts the children of any root element as children of a data node. Their names are all qualified. */
    public static JsonContent ofChildren(YangSchema schema, byte[] xml, List<QName> parentPath) throws XmlException {
        return convert(schema, xml, find(schema, parentPath), null, child -> false);
    }

    /** Converts an {@code <rpc-reply>} to an object whose one member is the output (RFC 8040 section 3.6.2). */
    public static JsonContent ofRpcOutput(YangSchema schema, QName rpc, byte[] reply) throws XmlException {
        QName output = new QName(rpc.getNamespaceURI(), "output");
        return convert(
                schema,
                reply,
                find(schema, List.of(rpc, output)),
                output,
                child -> child.localName().equals("ok") && child.namespace().equals(Namespaces.BASE));
    }

    static @Nullable SchemaNode find(YangSchema schema, List<QName> path) {
        SchemaNode node = schema.root();
        for (QName step : path) {
            node = node == null ? null : node.child(step.getNamespaceURI(), step.getLocalPart());
        }
        return node;
    }

    private static JsonContent convert(
            YangSchema schema,
            byte[] xml,
            @Nullable SchemaNode parent,
            @Nullable QName wrapper,
            Predicate<XmlTokens> skipped)
            throws XmlException {
        String mismatch = "the modules do not have the parent of the data";
        if (parent != null) {
            JsonContent attempt = read(xml, tokens -> {
                XmlToJson pass = new XmlToJson(tokens, schema, xml.length);
                try {
                    return new JsonContent(pass.convert(parent, wrapper, skipped), null, pass.isEmpty());
                } catch (MismatchException e) {
                    return new JsonContent(new JsonBuffer(0), e.getMessage(), true);
                }
            });
            if (attempt.mismatch == null) {
                return attempt;
            }
            mismatch = attempt.mismatch;
        }
        String reason = mismatch;
        return read(xml, tokens -> {
            XmlToJson pass = new XmlToJson(tokens, schema, xml.length);
            return new JsonContent(pass.convert(null, wrapper, skipped), reason, pass.isEmpty());
        });
    }

    private static JsonContent read(byte[] xml, XmlTokens.Pass<JsonContent> pass) throws XmlException {
        return xml.length > MAX_BYTES_AT_ONCE
                ? XmlCursor.readInPieces(xml, MAX_DEPTH, pass::over)
                : XmlTokens.read(xml, MAX_DEPTH, pass);
    }

    /** Whether the JSON follows the modules. */
    public boolean modelled() {
        return mismatch == null;
    }

    /** Says, in one printable line, what first kept the JSON from following the modules. */
    public Optional<String> mismatch() {
        return Optional.ofNullable(mismatch);
    }

    /** Writes one object, on one line and in printable ASCII. The stream is neither flushed nor closed. */
    public void writeTo(OutputStream out) throws IOException {
        json.writeTo(out);
    }

    @Override
    public String toString() {
        ByteArrayOutputStream text = new ByteArrayOutputStream(json.size());
        try {
            writeTo(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return text.toString(StandardCharsets.US_ASCII);
    }
}
