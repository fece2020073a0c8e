package io.tocsin.protocol.rpc;

import static io.tocsin.protocol.Namespaces.BASE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.protocol.framing.Framing;
import io.tocsin.protocol.xml.Xml;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.w3c.dom.Element;

class RpcTest {
    private static Hello hello(String... capabilities) {
        return new Hello(List.of(capabilities), Optional.empty());
    }

    @Test
    void aHelloMayHaveCommentsPrefixesAndPadding() throws Exception {
        Hello hello = Hello.read(Xml.parse("<!-- a banner -->\n<nc:hello xmlns:nc='" + BASE + "'><nc:capabilities>"
                + "<nc:capability>\n urn:m?module=m&amp;revision=2020-01-01 </nc:capability>"
                + "</nc:capabilities><nc:session-id> 7 </nc:session-id></nc:hello>"));

        assertThat(hello).isEqualTo(new Hello(List.of("urn:m?module=m&revision=2020-01-01"), Optional.of("7")));
        assertThat(hello.has("urn:m")).isTrue();
        assertThat(hello.has("urn:")).isFalse();
        assertThat(Hello.read(Xml.parse(hello.toBytes(), 4))).isEqualTo(hello);
        assertThatThrownBy(() -> Hello.read(Xml.parse("<rpc/>"))).hasMessage("expected <hello>, found \"rpc\"");
    }

    @Test
    void framingIsThatOfTheHighestCommonBase() {
        Hello both = hello(Hello.BASE_1_0, Hello.BASE_1_1);
        assertThat(both.framingWith(hello(Hello.BASE_1_1))).contains(Framing.CHUNKED);
        assertThat(both.framingWith(hello(Hello.BASE_1_0))).contains(Framing.END_OF_MESSAGE);
        assertThat(both.framingWith(hello(BASE))).contains(Framing.END_OF_MESSAGE);
        assertThat(hello(Hello.BASE_1_0).framingWith(hello(Hello.BASE_1_1))).isEmpty();
    }

    @Test
    void anErrorCountsAtAnyDepth() throws Exception {
        String error = "<rpc-error><error-tag>too-big</error-tag></rpc-error>";
        for (String reply : List.of(error, "<rpc-reply><results><a>" + error + "</a></results><ok/></rpc-reply>")) {
            assertThat(Rpc.errors(Xml.parse(reply))).extracting(RpcError::tag).containsExactly("too-big");
        }
    }

    @Test
    void aReplyEchoesEveryAttribute() throws Exception {
        Element rpc = Xml.parse("<nc:rpc xmlns:nc='" + BASE + "' xmlns='urn:other' xmlns:x='urn:x'"
                + " nc:message-id=' 1&lt; ' x:user='a&#10;b' xml:lang='en'/>");

        Element reply = Xml.parse(Rpc.replyTo(rpc).toString());

        assertThat(Xml.namespace(reply)).isEqualTo(BASE);
        assertThat(Rpc.hasMessageId(reply)).isTrue();
        assertThat(Rpc.messageId(reply)).isEqualTo("1<");
        assertThat(reply.getAttributeNS("urn:x", "user")).isEqualTo("a\nb");
        assertThat(reply.getAttribute("xml:lang")).isEqualTo("en");
    }

    @Test
    void aMessageIdIsReadWhereThereIsOne() throws Exception {
        assertThat(Rpc.messageId(Xml.parse(Rpc.request(42).toString()))).isEqualTo("42");
        assertThat(Rpc.hasMessageId(Xml.parse(Rpc.reply().toString()))).isFalse();
    }

    @Test
    void anErrorSurvivesTheWire() throws Exception {
        RpcError error = RpcError.of("protocol", "bad-element", "<why>")
                .withAppTag("m:identity")
                .withInfo("bad-element", "startTime");

        assertThat(Rpc.errors(Xml.parse(error.writeTo(Rpc.reply()).toString())))
                .containsExactly(new RpcError(
                        "protocol",
                        "bad-element",
                        "m:identity",
                        "<why>",
                        "<bad-element xmlns=\"" + BASE + "\">startTime</bad-element>"));
    }

    @Test
    void warningsAreNoErrorsEvenInNoNamespace() throws Exception {
        Element reply = Xml.parse("<rpc-reply><rpc-error><error-severity>\nwarning\n</error-severity></rpc-error>"
                + "<rpc-error><error-tag>in-use</error-tag></rpc-error></rpc-reply>");
        assertThat(Rpc.errors(reply)).extracting(RpcError::tag).containsExactly("in-use");
    }
}
