package io.tocsin.northbound;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Filter;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.registry.FilterLibrary;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Tests editing and locking the running datastore, and subscriptions that refer to its filters. */
class NamedFilterTest extends ServerTestBase {
    private static final String EDGE = "<stream>device/edge-1</stream>";
    private static final String LOCK = "<lock><target><running/></target></lock>";
    private static final String UNLOCK = "<unlock><target><running/></target></unlock>";

    private static String entry(String operation, String name, int n) {
        return "<stream-filter nc:operation='%s'><name>%s</name><stream-xpath-filter>/ex:event[ex:n=%d]</stream-xpath-filter></stream-filter>"
                .formatted(operation, name, n);
    }

    private ReceivedXml config() {
        return admin.rpc("<get-config><source><running/></source></get-config>").first("data");
    }

    private ReceivedXml edit(String options, String content) {
        return admin.rpc("<edit-config><target><running/></target>" + options + "<config>" + content
                + "</config></edit-config>");
    }

    @Test
    void eachOperationDoesWhatItSays() {
        admin.editFilters(entry("create", "a", 1) + entry("merge", "b", 2) + entry("replace", "c", 3))
                .assertOk();
        admin.editFilters(entry("merge", "a", 4) + entry("delete", "b", 0) + entry("remove", "absent", 0))
                .assertOk();
        admin.editFilters("<stream-filter><name>c</name></stream-filter>").assertOk();
        assertThat(config().names()).containsExactly("filters");
        assertThat(config().texts("stream-filter")).containsExactly("a/ex:event[ex:n=4]", "c/ex:event[ex:n=3]");

        edit("<default-operation>replace</default-operation>", "").assertOk();
        assertThat(config().all("stream-filter")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "<stream-filter nc:operation='create'><name>old</name></stream-filter>, application, data-exists, old",
        "<stream-filter nc:operation='delete'><name>gone</name></stream-filter>, application, data-missing, gone",
        "<stream-filter operation='erase'><name>old</name></stream-filter>, protocol, bad-attribute, erase",
        "<stream-filter><name>bare</name></stream-filter>, protocol, missing-element, bare",
        "<stream-filter/>, protocol, missing-element, name",
        "<stream-filter><name>x</name><stream-xpath-filter>/a[</stream-xpath-filter></stream-filter>, application, invalid-value, /a[",
        "<stream-filter><name/><stream-subtree-filter/></stream-filter>, application, invalid-value, empty",
        "<stream-filter nc:operation='delete'><name>filed</name></stream-filter>, application, access-denied, filed.cfg",
        "<filter/>, protocol, unknown-element, filter"
    })
    void anEditThatFailsInPartChangesNothing(String wrong, String type, String tag, String named) {
        fixture.filters.putFile("filed", Filter.subtree("<event/>"), "filed.cfg");
        admin.editFilters(entry("create", "old", 1)).assertOk();
        String before = config().toString();
        admin.editFilters(entry("create", "new", 2) + wrong).assertError(type, tag, named);
        assertThat(config()).hasToString(before);
    }

    @Test
    void whatTheServerCannotDoIsRefused() {
        edit("<error-option>continue-on-error</error-option>", "").assertError("protocol", "operation-not-supported");
        edit("", "<filters xmlns='urn:x'/>").assertError("application", "unknown-namespace", "urn:x");
        edit("", "<subscriptions xmlns='" + NetconfTestClient.SN + "'/>")
                .assertError("protocol", "unknown-element", "subscriptions");
    }

    @Test
    void whatGetConfigGivesCanBeCopiedBack() {
        fixture.filters.putFile("filed", Filter.subtree("<event><n>1</n></event>"), "filed.cfg");
        admin.editFilters(entry("create", "a", 1) + "<yp:selection-filter><yp:filter-id>a</yp:filter-id>"
                        + "<yp:datastore-subtree-filter><streams/></yp:datastore-subtree-filter></yp:selection-filter>")
                .assertOk();
        ReceivedXml saved = config().first("filters");
        admin.editFilters(entry("delete", "a", 0) + entry("create", "b", 2)).assertOk();

        admin.rpc("<copy-config><target><running/></target><source><config>" + saved
                        + "</config></source></copy-config>")
                .assertOk();
        assertThat(config().first("filters")).hasToString(saved.toString());
    }

    @Test
    void anEditIsStoredAndAnnounced() {
        admin.create("<filter><netconf-config-change/></filter>").assertOk();
        admin.editFilters(entry("create", "a", 1)).assertOk();
        assertThat(admin.next().text("session-id")).isEqualTo(admin.id());
        assertThat(new FilterLibrary(new DefaultFilterEngine(), fixture.log.state()).all())
                .hasSize(1)
                .isEqualTo(fixture.filters.all());
    }

    @Test
    void aLockKeepsOthersOutUntilItIsReleasedOrItsSessionEnds() {
        NetconfTestClient holder = fixture.connect("admin");
        holder.rpc(LOCK).assertOk();
        for (ReceivedXml reply : List.of(admin.rpc(LOCK), holder.rpc(LOCK), admin.rpc(UNLOCK))) {
            assertThat(reply.assertError("protocol", "lock-denied").text("session-id"))
                    .isEqualTo(holder.id());
        }
        admin.editFilters(entry("create", "a", 1)).assertError("protocol", "in-use", "session " + holder.id());
        assertThat(admin.get("<netconf-state/>").text("locked-by-session")).isEqualTo(holder.id());
        holder.editFilters(entry("create", "a", 1)).assertOk();

        holder.rpc(UNLOCK).assertOk();
        holder.rpc(UNLOCK).assertError("protocol", "operation-failed", "not locked");
        holder.rpc(LOCK).assertOk();
        holder.close();
        ServerFixture.until(() -> admin.rpc(LOCK).names().contains("ok"));
    }

    @Test
    void aReferenceFollowsChangesAndAProfileIsACopy() {
        admin.editFilters(entry("create", "watch", 1)).assertOk();
        NetconfTestClient follower = fixture.connect("reader");
        NetconfTestClient copier = fixture.connect("reader");
        String id = follower.establish(EDGE + "<stream-filter-name>watch</stream-filter-name>");
        copier.create(EDGE + "<named-profile>watch</named-profile>").assertOk();

        admin.editFilters(entry("create", "other", 9)).assertOk();
        assertThat(follower.drain()).isEmpty();
        admin.editFilters(entry("merge", "watch", 2)).assertOk();
        ReceivedXml modified = follower.next("subscription-modified");
        assertThat(Stream.of("id", "stream-filter-name", "stream").map(modified::text))
                .containsExactly(id, "watch", "device/edge-1");

        fixture.publish(1, 2, 1);
        follower.next(2);
        copier.next(1);
        copier.next(1);
    }

    @Test
    void aProfileExcludesAFilterAndMustExist() {
        admin.create("<named-profile>absent</named-profile>").assertError("application", "invalid-value", "absent");
        admin.create("<filter/><named-profile>a</named-profile>")
                .assertError("protocol", "bad-element", "cannot stand beside");
    }

    @Test
    void aSelectionFilterIsFollowedToo() {
        String selection = "<yp:selection-filter><yp:filter-id>s</yp:filter-id><yp:datastore-xpath-filter>"
                + "/ietf-subscribed-notifications:streams/*[*='%s']</yp:datastore-xpath-filter></yp:selection-filter>";
        admin.editFilters(selection.formatted("NETCONF")).assertOk();
        admin.establish(PushParameters.OPERATIONAL + "<yp:selection-filter-ref>s</yp:selection-filter-ref>"
                + PushParameters.ON_CHANGE);
        assertThat(admin.next("push-update").texts("name")).containsExactly("NETCONF");

        admin.editFilters(selection.formatted("device/edge-1")).assertOk();
        assertThat(admin.next("subscription-modified").text("selection-filter-ref"))
                .isEqualTo("s");
        assertThat(admin.next("push-change-update").texts("operation")).containsExactly("delete", "create");
    }
}
