package io.tocsin.filter.subtree;

import io.tocsin.filter.match.FilterException;
import io.tocsin.filter.match.FilterProgram;
import io.tocsin.filter.match.NameMatcher;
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
    private static final NameMatcher ANY_NAME = new NameMatcher(null, null);

    private final NodeCondition condition;

    /** The top-level elements by namespace. Those that share one form a sibling set (RFC 6241 section 6.3). */
    private final Map<NameMatcher, List<SubtreePattern>> topLevel;

    /** Compiles a filter with any number of top-level elements. Throws {@link FilterException} if it is invalid. */
    public SubtreeProgram(String xml, int maxDepth) {
        List<SubtreePattern> patterns = SubtreePattern.childrenOf(parse(xml, maxDepth));
        condition = NodeCondition.any(
                patterns.stream().map(SubtreePattern::asCondition).toList());
        topLevel = patterns.stream()
                .collect(Collectors.groupingBy(top -> new NameMatcher(top.name().namespace(), null)));
    }

    private static TreeNode parse(String xml, int maxDepth) {
        XmlText text = XmlText.of(xml);
        if (text.repaired()) {
            throw new FilterException("it has characters that XML does not allow");
        }
        try {
            byte[] document = ("<filter>" + text.text() + "</filter>").getBytes(StandardCharsets.UTF_8);
            TreeNode root = TreeReader.content(document, maxDepth);
            String strayText = SubtreePattern.ownText(root);
            if (!strayText.isEmpty()) {
                throw new FilterException("the text " + Texts.quote(strayText) + " stands outside any element");
            }
            return root;
        } catch (XmlException e) {
            boolean hasDtd = text.text().contains("<!DOCTYPE");
            throw new FilterException(hasDtd ? "a DTD (<!DOCTYPE ...>) is not allowed" : withoutColumn(e.getMessage()));
        }
    }

    /** Removes the column from a parser's message, because it also counts the wrapper that the user never wrote. */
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
    public void select(NodeSelection data, WorkBudget budget) {
        topLevel.forEach((namespace, siblings) -> select(siblings, data.root(), namespace, data, budget));
    }

    /** Applies one sibling set to the children of a node, as RFC 6241 section 6.2.5 says. */
    private static void select(
            List<SubtreePattern> siblings,
            TreeNode parent,
            NameMatcher levelName,
            NodeSelection data,
            WorkBudget budget) {
        List<TreeNode> matched = new ArrayList<>();
        for (SubtreePattern pattern : siblings) {
            if (pattern.contentMatch() && !matched.addAll(accepted(pattern, parent, budget))) {
                return;
            }
        }
        matched.forEach(data::add);
        if (siblings.stream().allMatch(SubtreePattern::contentMatch)) {
            accepted(new SubtreePattern(levelName, NodeCondition.always(), false, List.of()), parent, budget)
                    .forEach(data::add);
            return;
        }
        for (SubtreePattern pattern : siblings) {
            for (TreeNode child : accepted(pattern, parent, budget)) {
                if (pattern.children().isEmpty()) {
                    data.add(child);
                } else {
                    select(pattern.children(), child, ANY_NAME, data, budget);
                }
            }
        }
    }

    private static List<TreeNode> accepted(SubtreePattern pattern, TreeNode parent, WorkBudget budget) {
        budget.spend(1);
        List<TreeNode> accepted = new ArrayList<>();
        for (TreeNode child = parent.firstChild(); child != null; child = child.nextSibling()) {
            if (pattern.accepts(child, budget)) {
                accepted.add(child);
            }
        }
        return accepted;
    }
}
