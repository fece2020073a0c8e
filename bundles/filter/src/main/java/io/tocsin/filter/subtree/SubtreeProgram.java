package io.tocsin.filter.subtree;

import io.tocsin.filter.match.Condition;
import io.tocsin.filter.match.FilterFault;
import io.tocsin.filter.match.Name;
import io.tocsin.filter.match.Program;
import io.tocsin.filter.tree.Node;
import io.tocsin.filter.tree.Selection;
import io.tocsin.filter.tree.TreeReader;
import io.tocsin.filter.tree.Work;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlText;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A compiled subtree filter. */
public final class SubtreeProgram implements Program {
    private static final Name ANY_NAME = new Name(null, null);

    private final Condition condition;

    /** RFC 6241 section 6.3: top-level elements are one sibling set if they share a namespace. */
    private final Map<Name, List<Pattern>> topLevel;

    /** Compiles any number of elements, or throws {@link FilterFault}. */
    public SubtreeProgram(String xml, int maxDepth) {
        List<Pattern> patterns = Pattern.childrenOf(parse(xml, maxDepth));
        condition = Condition.any(patterns.stream().map(Pattern::asCondition).toList());
        topLevel = patterns.stream()
                .collect(Collectors.groupingBy(top -> new Name(top.name().namespace(), null)));
    }

    private static Node parse(String xml, int maxDepth) {
        XmlText text = XmlText.of(xml);
        if (text.repaired()) {
            throw new FilterFault("it has characters that XML does not allow");
        }
        try {
            byte[] document = ("<filter>" + text.text() + "</filter>").getBytes(StandardCharsets.UTF_8);
            Node root = TreeReader.content(document, maxDepth);
            String stray = Pattern.ownText(root);
            if (!stray.isEmpty()) {
                throw new FilterFault("the text " + Texts.quote(stray) + " stands outside any element");
            }
            return root;
        } catch (XmlException e) {
            boolean dtd = text.text().contains("<!DOCTYPE");
            throw new FilterFault(dtd ? "a DTD (<!DOCTYPE ...>) is not allowed" : withoutColumn(e.getMessage()));
        }
    }

    /** The parser's columns count the wrapper too. */
    private static String withoutColumn(String message) {
        return message.replaceFirst(", column \\d+", "");
    }

    @Override
    public Condition condition() {
        return condition;
    }

    @Override
    public boolean isSuperlinear() {
        return false;
    }

    @Override
    public void select(Selection data, Work work) {
        topLevel.forEach((namespace, siblings) -> select(siblings, data.root(), namespace, data, work));
    }

    /** Applies one sibling set to the children of a node, as RFC 6241 section 6.2.5 says. */
    private static void select(List<Pattern> siblings, Node parent, Name level, Selection data, Work work) {
        List<Node> matched = new ArrayList<>();
        for (Pattern pattern : siblings) {
            if (pattern.contentMatch() && !matched.addAll(accepted(pattern, parent, work))) {
                return;
            }
        }
        matched.forEach(data::add);
        if (siblings.stream().allMatch(Pattern::contentMatch)) {
            accepted(new Pattern(level, Condition.always(), false, List.of()), parent, work)
                    .forEach(data::add);
            return;
        }
        for (Pattern pattern : siblings) {
            for (Node child : accepted(pattern, parent, work)) {
                if (pattern.children().isEmpty()) {
                    data.add(child);
                } else {
                    select(pattern.children(), child, ANY_NAME, data, work);
                }
            }
        }
    }

    private static List<Node> accepted(Pattern pattern, Node parent, Work work) {
        work.spend(1);
        List<Node> accepted = new ArrayList<>();
        for (Node child = parent.firstChild(); child != null; child = child.nextSibling()) {
            if (pattern.accepts(child, work)) {
                accepted.add(child);
            }
        }
        return accepted;
    }
}
