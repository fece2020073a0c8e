package io.tocsin.shell;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.api.Filter;
import io.tocsin.api.StreamDefinition;
import io.tocsin.api.SubscriptionRequest;
import io.tocsin.config.ConfigFile;
import io.tocsin.filter.DefaultFilterEngine;
import io.tocsin.internal.status.NetconfSessions;
import io.tocsin.internal.status.SessionStatus;
import io.tocsin.registry.FilterLibrary;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ListingsTest extends ShellTestBase {
    private final List<SessionStatus> clients = new ArrayList<>();
    private FilterLibrary filters;

    @BeforeEach
    void serve() {
        filters = new FilterLibrary(new DefaultFilterEngine(), shell.log.state());
        shell.parts.setFilters(filters);
        shell.registry.rules().put("edge", List.of("edge-*"), Optional.empty());
        NetconfSessions server = new NetconfSessions() {
            @Override
            public String address() {
                return "127.0.0.1:8830";
            }

            @Override
            public List<SessionStatus> sessions() {
                return clients;
            }

            @Override
            public boolean kill(long id) {
                return clients.removeIf(client -> client.id() == id);
            }
        };
        shell.parts.setSessions(server);
    }

    @Test
    void aTableGivesUpDescriptionsBeforeNames() {
        String name = "a-stream-with-a-rather-long-name";
        shell.registry
                .catalog()
                .add(StreamDefinition.of(name, "long ".repeat(30)).withoutReplay());
        assertThat(shell.run("streams")).contains("long ".repeat(29));
        assertThat(shell.onTerminal(80).lines("streams"))
                .allMatch(line -> line.length() < 80)
                .contains(name + "  no        0            0  long long long l...");
    }

    @Test
    void listsFiltersWithTheirNamespaces() {
        filters.putFile("major", Filter.xpath("/a:e[a:severity\n = 'major']", Map.of("a", "urn:a")), "f.cfg");
        assertThat(shell.lines("filters"))
                .containsExactly("NAME   KIND    FROM  FILTER", "major  stream  file  /a:e[a:severity = 'major']");
        assertThat(shell.run("filters --format json")).contains("\"namespaces\":{\"a\":\"urn:a\"}");
    }

    @Test
    void hidesNamedFiltersFromARestrictedUser() {
        filters.putFile("watch", Filter.subtree("<hidden-core/>"), "f.cfg");
        assertThat(shell.run("edge", "filters")).contains("shown only to users").doesNotContain("hidden-core");
        assertThat(shell.run("edge", "filters --format json")).doesNotContain("hidden-core");
    }

    @Test
    void showsAHintWithoutCallingItsFileInvalid() {
        shell.parts.problems().report(new ConfigFile("io.tocsin.stream", "x").hint("matches no source"));
        assertThat(shell.run("streams")).endsWith("\nHint: io.tocsin.stream-x.cfg: matches no source\n");
        assertThat(shell.run("streams --format json")).doesNotContain("invalid");
        assertThat(shell.run("status --format json")).contains("io.tocsin.stream-x.cfg: matches no source");
    }

    @Test
    void showsOtherUsersOnlyTheirOwnSubscriptionsAndSessions() {
        for (String user : List.of("admin", "edge")) {
            shell.registry.of(user, Set.of(user)).subscribe(SubscriptionRequest.of("NETCONF"), "pager", event -> {});
            clients.add(new SessionStatus(clients.size() + 1, user, "[::1]:5", Shell.NOW, 2, 3, List.of(7L, 8L)));
        }
        assertThat(shell.lines("subscriptions --format json")).hasSize(2);
        assertThat(shell.run("edge", "subscriptions")).contains("pager", "edge").doesNotContain("admin");
        assertThat(shell.lines("sessions --format json")).hasSize(2);
        assertThat(shell.run("edge", "sessions --format json"))
                .isEqualTo("{\"id\":2,\"user\":\"edge\",\"address\":\"[::1]:5\",\"since\":\"2026-03-01T12:00:00Z\","
                        + "\"rpcs\":2,\"notifications\":3,\"subscriptions\":[7,8]}\n");
    }

    @ParameterizedTest
    @CsvSource({
        "streams, stream-x, x",
        "streams, access-x, access-x",
        "filters, filter-x, x",
        "devices, push-x, push-x",
        "devices, callhome, callhome",
        "sessions, server, server",
        "subscriptions, forward-x, forward-x"
    })
    void showsAWrongFileInItsListingToAnAdmin(String listing, String stem, String name) {
        String file = "io.tocsin." + stem + ".cfg";
        shell.report(file, "unknown key");
        shell.report("io.tocsin.filtering.cfg", "elsewhere");
        assertThat(shell.run(listing))
                .endsWith("\nInvalid: " + file + ": unknown key\n")
                .doesNotContain("elsewhere");
        assertThat(shell.lines(listing + " --format json"))
                .endsWith("{\"name\":\"" + name + "\",\"state\":\"invalid\",\"file\":\"" + file + "\",\"error\":\""
                        + file + ": unknown key\"}");
        assertThat(shell.run("edge", listing)).doesNotContain("unknown key");
    }

    @ParameterizedTest
    @ValueSource(strings = {"streams", "subscriptions", "filters", "replay", "tail", "publish '<e/>'"})
    void namesThePartThatIsStopped(String command) {
        shell.parts.setViews(null);
        shell.parts.setPublisher(null);
        assertThat(shell.run(command)).startsWith("Error: the registry is not running");
        shell.parts.setLog(null);
        assertThat(shell.run(command)).startsWith("Error: the store is not running; start bundle io.tocsin.store");
        shell.report("io.tocsin.store.cfg", "fsync: \"never\" is wrong");
        assertThat(shell.run(command)).contains("io.tocsin.store.cfg: fsync: \"never\" is wrong");
    }

    @Test
    void killsOnlyTheKindThatIsNamed() {
        clients.add(new SessionStatus(1, "edge", "[::1]:5", Shell.NOW, 0, 0, List.of()));
        assertThat(shell.run("kill 1")).contains("tocsin:kill subscription 1, or tocsin:kill session 1");
        assertThat(shell.run("kill subscription 1")).contains("there is no subscription 1");
        assertThat(shell.run("kill session one")).contains("\"one\" is not a whole number");
        assertThat(clients).hasSize(1);
        assertThat(shell.lines("kill session 1 2"))
                .containsExactly("Ended session 1.", "Error: there is no session 2; tocsin:sessions lists them");
        assertThat(clients).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "kill session 1",
                "publish '<e/>'",
                "device-add --username u --password p a 127.0.0.1",
                "device-remove a",
                "device-test a"
            })
    void letsOnlyAnAdminChangeAnythingEvenWithoutAnAcl(String command) {
        assertThat(shell.run("edge", command)).startsWith("Error: only a user with role admin may");
    }
}
