package io.tocsin.shell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tocsin.json.JsonObject;
import io.tocsin.query.NodeView;
import io.tocsin.query.listing.Column;
import io.tocsin.query.listing.Listing;
import io.tocsin.query.listing.ListingArguments;
import io.tocsin.query.listing.ListingParameter;
import io.tocsin.query.listing.ListingParameter.Kind;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What another part of Tocsin adds to the shell by registering a service. */
class ContributionTest extends ShellTestBase {
    private final FanListing fans = new FanListing();

    @BeforeEach
    void register() {
        shell.listings.addListing(fans);
    }

    @Test
    void aListingIsACommandWhileItIsRegistered() {
        assertThat(shell.lines("fans")).containsExactly("NAME", "front", "rear");
        assertThat(shell.lines("fans --format=JSON")).containsExactly("{\"name\":\"front\"}", "{\"name\":\"rear\"}");

        shell.listings.removeListing(fans);
        assertThatThrownBy(() -> shell.run("fans")).hasMessageContaining("Command not found");
    }

    @Test
    void itsParametersAreOptionsAndArguments() {
        assertThat(shell.lines("fans --all --except rear --except=front")).containsExactly("NAME", "spare");
        assertThat(shell.lines("fans re --all")).containsExactly("NAME", "rear");
        assertThat(shell.lines("fans 7")).containsExactly("No fans.");
        assertThat(shell.run("fans --help"))
                .contains(
                        "Lists the fans.", "tocsin:fans [options] [prefix]", "--except", "Leaves one out", "--format");
    }

    @Test
    void aWrongCommandLineIsExplained() {
        assertThat(shell.run("fans --every")).contains("undefined option \"--every\"; see tocsin:fans --help");
        assertThat(shell.run("fans --except")).contains("--except needs a value");
        assertThat(shell.run("fans --all=no")).contains("--all takes no value");
        assertThat(shell.run("fans a b")).contains("too many arguments, from \"b\" on");
    }

    @Test
    void aUserWithoutAnAccessRuleIsRefusedEvenIfTheListingForgetsTo() {
        assertThat(shell.run("stranger", "fans")).contains("has an access rule").doesNotContain("front");
    }

    @Test
    void problemsShowInTheStatusEvenIfAnotherSourceFails() {
        shell.parts.problemSources().add(() -> {
            throw new IllegalStateException("stopping");
        });
        shell.parts.problemSources().add(() -> List.of("The rear fan has stopped."));

        assertThat(shell.run("status --format json"))
                .contains("\"The rear fan has stopped.\"", "cannot report its problems");
    }

    private static final class FanListing implements Listing<String> {
        @Override
        public String name() {
            return "fans";
        }

        @Override
        public String description() {
            return "Lists the fans.";
        }

        @Override
        public List<ListingParameter> parameters() {
            return List.of(
                    new ListingParameter(Kind.FLAG, "all", "Adds the spare"),
                    new ListingParameter(Kind.OPTION, "except", "Leaves one out"),
                    new ListingParameter(Kind.ARGUMENT, "prefix", "How the names begin"));
        }

        @Override
        public List<String> items(NodeView view, ListingArguments arguments) {
            return Stream.of("front", "rear", "spare")
                    .limit(arguments.has("all") ? 3 : 2)
                    .filter(fan -> !arguments.values("except").contains(fan))
                    .filter(fan -> fan.startsWith(arguments.value("prefix").orElse("")))
                    .toList();
        }

        @Override
        public JsonObject json(String fan) {
            return new JsonObject().put("name", fan);
        }

        @Override
        public List<Column<String>> columns(Instant now) {
            return List.of(Column.name("NAME", fan -> fan));
        }

        @Override
        public String whenEmpty(NodeView view) {
            return "No fans.";
        }
    }
}
