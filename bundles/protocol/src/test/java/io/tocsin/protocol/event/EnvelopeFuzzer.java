package io.tocsin.protocol.event;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.Rfc3339;
import io.tocsin.protocol.xml.Xml;
import java.io.ByteArrayInputStream;
import java.time.Instant;
import javax.xml.namespace.QName;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import org.w3c.dom.Element;
import org.xml.sax.helpers.DefaultHandler;

/** Whatever is accepted as a notification, the JDK's parser reads alike, and a second Tocsin leaves as it is. */
public final class EnvelopeFuzzer {
    private static final MessageReader READER = new MessageReader(16);
    private static final DocumentBuilderFactory JDK = DocumentBuilderFactory.newDefaultNSInstance();

    private EnvelopeFuzzer() {}

    public static void fuzzerTestOneInput(byte[] data) throws Exception {
        read(data);
        // A random message is seldom a notification, so the bytes are also tried as the content of one.
        String content = "<a" + new String(data, ISO_8859_1) + "</a>";
        read(Notifications.start(Instant.EPOCH).raw(content).toString().getBytes(ISO_8859_1));
        read(("<notification>" + content + "</notification>").getBytes(ISO_8859_1));
    }

    private static void read(byte[] data) throws Exception {
        NetconfMessage message = READER.read(data, Instant.EPOCH);
        if (message instanceof NetconfMessage.Notification notification) {
            check(notification);
        } else if (message instanceof NetconfMessage.Malformed malformed) {
            String shown = malformed.reason() + malformed.excerpt();
            assertThat(shown).isEqualTo(Texts.printable(shown));
        }
    }

    private static void check(NetconfMessage.Notification notification) throws Exception {
        Element root = parse(notification.xml());
        assertThat(new String(notification.xml(), UTF_8)).startsWith("<" + root.getTagName());
        assertThat(Xml.name(root)).isEqualTo(new QName(Namespaces.NOTIFICATION, "notification"));
        assertThat(Xml.children(root, "eventTime")).hasSize(1);
        assertThat(Xml.text(root, "eventTime").flatMap(Rfc3339::parse)).contains(notification.eventTime());
        assertThat(Xml.children(root).stream()
                        .map(Xml::name)
                        .filter(name -> !name.getLocalPart().equals("eventTime")))
                .first()
                // Aalto keeps line breaks in a namespace name, where the JDK makes spaces of them.
                .asString()
                .isEqualToIgnoringWhitespace(notification.type().toString());
        assertThat(Xml.parse(notification.xml(), 16).getTextContent()).isEqualTo(root.getTextContent());

        NetconfMessage.Notification again = (NetconfMessage.Notification) READER.read(notification.xml(), Instant.MAX);
        assertThat(again.xml()).isSameAs(notification.xml());
    }

    private static Element parse(byte[] xml) throws Exception {
        DocumentBuilder builder = JDK.newDocumentBuilder();
        builder.setErrorHandler(new DefaultHandler());
        builder.setEntityResolver((publicId, systemId) -> {
            throw new AssertionError("a DTD was let through");
        });
        return builder.parse(new ByteArrayInputStream(xml)).getDocumentElement();
    }
}
