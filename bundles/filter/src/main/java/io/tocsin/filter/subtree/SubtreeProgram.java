package io.tocsin.filter.subtree;

import io.tocsin.filter.match.FilterException;
import io.tocsin.filter.match.FilterProgram;
import io.tocsin.filter.match.NameTestTest;
import io.tocsin.filter.match.NodeCondition;
import io.tocsin.filter.tree.NodeSelection;
import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.TreeReader;
import io.tocsin.filter.tree.WorkBudget;
import io.tocsin.internal.text.Texts;
import io.tocsin.protocol.xml.XmlException;
import io.tocsin.protocol.xml.XmlText;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A compiled subtree filter. */
public final class SubtreeProgram implements FilterProgram {
    private static final NameTestTest ANY_NAME = new NameTestTest(null, null);

    private final NodeCondition condition;

    /** RFC 6241 section 6.3: top-level elements are one sibling set if they share a namespace. */
    private final Map<NameTestTest, List<SubtreePattern>> topLevel;

    /** Compiles any number of elements, or throws {@link FilterException}. */
    public SubtreeProgram(String xml, int maxDepth) {
        List<SubtreePattern> patterns = SubtreePattern.childrenOf(parse(xml, maxDepth));
        condition = NodeCondition.any(
                patterns.stream().map(SubtreePattern::asCondition).toList());
        topLevel = patterns.stream()
                .collect(
                        Collectors.groupingBy(top -> new NameTestTest(top.name().namespace(), null)));
    }

    private static TreeNode parse(String xml, int maxDepth) {
        XmlText text = XmlText.of(xml);
        if (text.repaired()) {
            throw new FilterException("it has characters that XML does not allow");
        }
        try {
            byte[] document = ("<filter>" + text.text() + "</filter>").getBytes(StandardCharsets.UTF_8);
            TreeNode root = TreeReader.content(document, maxDepth);
            String stray = SubtreePattern.ownText(root);
            if (!stray.isEmpty()) {
                throw new FilterException("the text " + Texts.quote(stray) + " stands outside any element");
            }
            return root;
        } catch (XmlException e) {
            boolean dtd = text.text().contains("<!DOCTYPE");
            throw new FilterException(dtd ? "a DTD (<!DOCTYPE ...>) is not allowed" : withoutColumn(e.getMessage()));
        }
    }

    /** The parser's columns count the wrapper too. */
    private static String withoutColumn(String message) {
        return message.replaceFirst(", column \\d+", "");
    }

    @Override
    public NodeCondition condition() {
        return condition;
    }

    @Override
    public boolean isSuperlinear() {
        return false;
    }

    @Override
    public void select(NodeSelection data, WorkBudget work) {
        topLevel.forEach((namespace, siblings) -> select(siblings, data.root(), namespace, data, work));
    }

    /** Applies one sibling set to the children of a node, as RFC 6241 section 6.2.5 says. */
    private static void select(
            List<SubtreePattern> siblings, TreeNode parent, NameTestTest level, NodeSelection data, WorkBudget work) {
        List<TreeNode> matched = new ArrayList<>();
        for (SubtreePattern pattern : siblings) {
            if (pattern.contentMatch() && !matched.addAll(accepted(pattern, parent, work))) {
                return;
            }
        }
        matched.forEach(data::add);
        if (siblings.stream().allMatch(SubtreePattern::contentMatch)) {
            accepted(new SubtreePattern(level, NodeCondition.always(), false, List.of()), parent, work)
                    .forEach(data::add);
            return;
        }
        for (SubtreePattern pattern : siblings) {
            for (TreeNode child : accepted(pattern, parent, work)) {
                if (pattern.children().isEmpty()) {
                    data.add(child);
                } else {
                    select(pattern.children(), child, ANY_NAME, data, work);
                }
            }
        }
    }

    private static List<TreeNode> accepted(SubtreePattern pattern, TreeNode parent, WorkBudget work) {
        work.spend(1);
        List<TreeNode> accepted = new ArrayList<>();
        for (TreeNode child = parent.firstChild(); child != null; child = child.nextSibling()) {
            if (pattern.accepts(child, work)) {
                accepted.add(child);
            }
        }
        return accepted;
    }
}
