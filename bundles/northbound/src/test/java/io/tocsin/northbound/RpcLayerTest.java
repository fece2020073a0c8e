package io.tocsin.northbound;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.protocol.Namespaces;
import io.tocsin.protocol.rpc.Hello;
import io.tocsin.protocol.rpc.Rpc;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;

/** Tests hello, framing and the RPC layer (RFC 6241 sections 4, 7.8, 7.9 and 8.1, and RFC 6242). */
class RpcLayerTest extends ServerTestBase {
    private static final String RPC = "<rpc xmlns='" + Namespaces.BASE + "'";
    private static final String SESSION_EVENTS = "<filter><netconf-session-end/></filter>";

    @Test
    void aReplyRepeatsEveryAttribute() {
        Element reply = admin.exchange(
                        "<?xml version='1.0'?><nc:rpc xmlns:nc='" + Namespaces.BASE
                                + "' xmlns:t='urn:example:t' nc:message-id='a&amp;&quot;b' t:trace='7' note='ü'><get/></nc:rpc>")
                .root();
        assertThat(reply.getAttributeNS(Namespaces.BASE, "message-id")).isEqualTo("a&\"b");
        assertThat(reply.getAttributeNS("urn:example:t", "trace")).isEqualTo("7");
        assertThat(reply.getAttribute("note")).isEqualTo("ü");
        assertThat(new ReceivedXml(reply).names()).containsExactly("data");
    }

    @Test
    void aMissingMessageIdIsNamed() {
        ReceivedXml error = admin.exchange(RPC + "><get/></rpc>").assertError("rpc", "missing-attribute");
        assertThat(List.of(error.text("bad-attribute"), error.text("bad-element")))
                .containsExactly("message-id", "rpc");
    }

    @ParameterizedTest
    @CsvSource({
        "'', protocol, missing-element, no operation",
        "<get/><get/>, rpc, unknown-element, second",
        "<reboot/>, protocol, operation-not-supported, reboot",
        "<commit/>, protocol, operation-not-supported, commit",
        "<create-subscription/>, protocol, operation-not-supported, urn:ietf:params:xml:ns:netconf:notification:1.0",
        "<get><depth>1</depth></get>, protocol, unknown-element, depth",
        "<close-session><now/></close-session>, protocol, unknown-element, now",
        "<get-config/>, protocol, missing-element, source",
        "<get-config><source><candidate/></source></get-config>, protocol, invalid-value, candidate",
        "<delete-config><target><running/></target></delete-config>, protocol, operation-failed, running",
        "<kill-session/>, protocol, missing-element, session-id",
        "<kill-session><session-id>4294967296</session-id></kill-session>, application, invalid-value, 4294967296",
        "<kill-session><session-id>99</session-id></kill-session>, protocol, invalid-value, 99",
        "<kill-session><session-id>1</session-id></kill-session>, protocol, invalid-value, close-session"
    })
    void aWrongRequestIsRefusedAndTheSessionGoesOn(String operation, String type, String tag, String named) {
        admin.rpc(operation).assertError(type, tag, named);
        assertThat(admin.get("").names()).isEmpty();
    }

    @Test
    void anotherRootOrNamespaceIsRefused() {
        admin.exchange("<hello xmlns='" + Namespaces.BASE + "'/>").assertError("rpc", "unknown-element", "hello");
        ReceivedXml error = admin.exchange("<rpc xmlns='urn:x' message-id='1'><get/></rpc>")
                .assertError("protocol", "unknown-namespace");
        assertThat(error.text("bad-namespace")).isEqualTo("urn:x");
    }

    @ParameterizedTest
    @ValueSource(strings = {"<get>", "<get/>&nbsp;", "<x:get/>", "<get>\u0001</get>"})
    void malformedXmlIsAnsweredUnderItsMessageId(String operation) {
        admin.rpc(operation).assertError("rpc", "malformed-message");
        // RFC 6241 appendix A keeps that tag from clients of base 1.0.
        ServerFixture.afterHello(fixture.open("admin"), Hello.BASE_1_0)
                .rpc(operation)
                .assertError("rpc", "operation-failed");
    }

    @ParameterizedTest
    @CsvSource({
        "<!DOCTYPE rpc [<!ENTITY e \"x\">]><rpc/>, DTD",
        "plain text, well-formed",
        "<rpc a='1' a='2'/>, well-formed"
    })
    void whatHasNoSoundStartTagIsAnsweredToo(String message, String named) {
        admin.exchange(message).assertError("rpc", "malformed-message", named);
    }

    @Test
    void pipelinedRequestsAreAnsweredInOrderEvenAfterTheClientsEndOfFile() throws IOException {
        admin.send(Stream.generate(() -> admin.wrap("<get/>")).limit(40).toArray(String[]::new));
        admin.channel.getInvertedIn().close();
        assertThat(admin.readToEnd().stream().<Object>map(reply -> Integer.valueOf(Rpc.messageId(reply.root()))))
                .isEqualTo(ServerFixture.range(1, 40));
    }

    @Test
    void aBoundedReplayIsSentWholeAfterTheClientsEndOfFile() throws IOException {
        fixture.publishPadded(1, 1_000);
        fixture.advance(Duration.ofSeconds(2));
        Instant stop = ServerFixture.START.plusSeconds(1);
        NetconfTestClient dynamic = fixture.connect("admin");
        admin.create("<stream>device/edge-1</stream><startTime>%s</startTime><stopTime>%s</stopTime>"
                        .formatted(ServerFixture.START, stop))
                .assertOk();
        dynamic.establish(
                "<stream>device/edge-1</stream><replay-start-time>%s</replay-start-time><stop-time>%s</stop-time>"
                        .formatted(ServerFixture.START, stop));
        admin.channel.getInvertedIn().close();
        dynamic.channel.getInvertedIn().close();

        assertThat(admin.labelsThrough(1_000)).isEqualTo(ServerFixture.range(1, 1_000));
        assertThat(admin.readToEnd()).map(ReceivedXml::label).containsExactly("replayComplete", "notificationComplete");
        assertThat(dynamic.labelsThrough(1_000)).isEqualTo(ServerFixture.range(1, 1_000));
        assertThat(dynamic.readToEnd()).map(ReceivedXml::label).containsExactly("replay-completed");
    }

    @Test
    void aLiveSubscriptionOutlastsTheClientsEndOfFileButNotItsConnection() throws IOException {
        admin.create("<stream>device/edge-1</stream>").assertOk();
        admin.channel.getInvertedIn().close();
        fixture.publishPadded(1, 1_000);
        assertThat(admin.labelsThrough(1_000)).isEqualTo(ServerFixture.range(1, 1_000));
        admin.close();
        ServerFixture.until(() ->
                fixture.subscriptions().isEmpty() && fixture.server.sessions().isEmpty());
    }

    @Test
    void aRequestMayShareAWriteWithHelloAndComeInChunksOfOneByte() {
        NetconfTestClient client = fixture.open("admin");
        String hello = new String(new Hello(List.of(Hello.BASE_1_1), Optional.empty()).toBytes(), UTF_8);
        client.write((hello + "]]>]]>" + client.wrap("<close-session/>").replaceAll(".", "\n#1\n$0") + "\n##\n")
                .getBytes(UTF_8));
        assertThat(new String(
                        NetconfTestClient.io(
                                () -> client.channel.getInvertedOut().readAllBytes()),
                        UTF_8))
                .matches("\n#\\d+\n<rpc-reply .*><ok/></rpc-reply>\n##\n");
    }

    @Test
    void nothingIsServedAfterCloseSession() {
        admin.send(admin.wrap("<close-session/>"), admin.wrap("<get/>"));
        assertThat(admin.readToEnd()).singleElement().satisfies(ReceivedXml::assertOk);
    }

    @Test
    void brokenFramingEndsTheSession() {
        admin.write("\n#0\n".getBytes(UTF_8));
        assertThat(admin.readToEnd()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<hello><capabilities><capability>urn:ietf:params:netconf:base:2.0</capability></capabilities></hello>",
                "<hello><capabilities><capability>urn:ietf:params:netconf:base:1.0</capability></capabilities><session-id>4</session-id></hello>",
                "<rpc message-id='1'><get/></rpc>",
                "<hello>"
            })
    void aBadHelloEndsTheSession(String hello) {
        admin.create(SESSION_EVENTS).assertOk();
        NetconfTestClient client = fixture.open("reader");
        client.send(hello);
        assertThat(client.readToEnd()).isEmpty();
        assertThat(admin.next().text("termination-reason")).isEqualTo("bad-hello");
        assertThat(admin.get("<netconf-state/>").text("in-bad-hellos")).isEqualTo("1");
    }

    @Test
    void killSessionEndsItsSubscriptionAndFreesItsLock() {
        NetconfTestClient victim = fixture.connect("admin");
        victim.rpc("<lock><target><running/></target></lock>").assertOk();
        victim.create("<filter/>").assertOk();
        admin.create(SESSION_EVENTS).assertOk();

        admin.rpc("<kill-session><session-id>" + victim.id() + "</session-id></kill-session>")
                .assertOk();

        admin.rpc("<lock><target><running/></target></lock>").assertOk();
        assertThat(victim.readToEnd()).isEmpty();
        assertThat(admin.next().first("netconf-session-end").root().getTextContent())
                .isEqualTo("admin" + victim.id() + "127.0.0.1" + admin.id() + "killed");
        assertThat(fixture.subscriptions()).hasSize(1);
    }

    @Test
    void sessionsAreAnnouncedAsTheyStartAndEnd() {
        admin.drain();
        admin.create("").assertOk();
        NetconfTestClient polite = fixture.connect("reader");
        polite.rpc("<close-session/>").assertOk();
        admin.labelsThrough("netconf-session-end");

        NetconfTestClient abrupt = fixture.connect("tenant");
        ReceivedXml start = admin.next("netconf-session-start");
        assertThat(List.of(start.text("username"), start.text("session-id"))).containsExactly("tenant", abrupt.id());
        abrupt.close();
        assertThat(admin.next("netconf-session-end").text("termination-reason")).isEqualTo("dropped");
        fixture.connect("reader").rpc("<close-session/>").assertOk();
        admin.next("netconf-session-start");
        assertThat(admin.next("netconf-session-end").text("termination-reason")).isEqualTo("closed");
    }

    @Test
    void oneConnectionCarriesSeveralSessions() {
        NetconfTestClient second = ServerFixture.afterHello(new NetconfTestClient(admin.connection), Hello.BASE_1_0);
        second.create("<stream>device/edge-1</stream>").assertOk();
        admin.rpc("<close-session/>").assertOk();
        fixture.publish(1);
        second.next(1);
        assertThat(second.id()).isNotEqualTo(admin.id());
    }
}
