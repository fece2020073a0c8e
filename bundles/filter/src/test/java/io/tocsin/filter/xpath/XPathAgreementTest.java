package io.tocsin.filter.xpath;

import static org.assertj.core.api.Assertions.assertThat;

import io.tocsin.filter.FilterFixtures;
import io.tocsin.filter.RandomInputs;
import io.tocsin.filter.tree.TreeNode;
import io.tocsin.filter.tree.TreeReader;
import io.tocsin.filter.tree.WorkBudget;
import java.io.ByteArrayInputStream;
import java.util.Iterator;
import java.util.List;
import javax.xml.namespace.NamespaceContext;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathFactory;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.jaxen.expr.Expr;
import org.w3c.dom.Document;
import org.w3c.dom.Element;

class XPathAgreementTest {
    private static final XPath JDK = jdk();

    @Property(tries = 2500, seed = "5277", shrinking = ShrinkingMode.OFF)
    void valuesAgreeWithTheJdk(@ForAll long seed) throws Exception {
        RandomInputs inputs = new RandomInputs(seed);
        String expression = inputs.expression(2);
        // The JDK's preceding axis leaves out the first of several top-level elements.
        String content =
                expression.contains("preceding::") ? "<c xmlns=''>" + inputs.content() + "</c>" : inputs.content();
        TreeNode root = TreeReader.event(FilterFixtures.notification(content), Integer.MAX_VALUE);
        Document document = document(content);
        boolean nodes = XPathType.of(parse(expression)) == XPathType.NODE_SET;
        for (String function : nodes ? List.of("string(#)", "count(#)", "name((#)[1])") : List.of("#", "boolean(#)")) {
            String whole = "string(" + function.replace("#", expression) + ")";
            assertThat(new JaxenCondition(parse(whole)).value(root, unlimitedBudget()))
                    .as("%s on %s", whole, content)
                    .isEqualTo(evaluateWithJdk(whole, document));
        }
    }

    @Property(tries = 1000, seed = "8639", shrinking = ShrinkingMode.OFF)
    void resultsAgreeWithTheJdk(@ForAll long seed) throws Exception {
        RandomInputs inputs = new RandomInputs(seed);
        String content = inputs.content();
        String expression = inputs.commonExpression();
        assertThat(FilterFixtures.result(FilterFixtures.xpath(expression), content)
                        .name())
                .as("%s on %s", expression, content)
                .isEqualTo(
                        evaluateWithJdk("boolean(" + expression + ")", document(content))
                                        .equals("true")
                                ? "PASS"
                                : "DROP");
    }

    @Property(tries = 2000, seed = "6241", shrinking = ShrinkingMode.OFF)
    void theFastPathAgreesWithJaxen(@ForAll long seed) throws Exception {
        RandomInputs inputs = new RandomInputs(seed);
        for (String expression : List.of(inputs.commonExpression(), inputs.expression(3))) {
            Expr expr = parse(expression);
            for (int i = 0; i < 4; i++) {
                String content = inputs.content();
                TreeNode root = TreeReader.event(FilterFixtures.notification(content), Integer.MAX_VALUE);
                assertThat(FastPathCompiler.of(expr).isTrueFor(root, unlimitedBudget()))
                        .as("%s on %s", expression, content)
                        .isEqualTo(new JaxenCondition(expr).isTrueFor(root, unlimitedBudget()));
            }
        }
    }

    private static String evaluateWithJdk(String expression, Document document) throws Exception {
        return JDK.evaluate(expression.replace(RandomInputs.UNION_END, ")/self::node()"), document);
    }

    private static Expr parse(String expression) {
        return XPathParser.parse(expression, FilterFixtures.PREFIXES, 256);
    }

    private static WorkBudget unlimitedBudget() {
        return new WorkBudget(Long.MAX_VALUE);
    }

    /** Returns a document with as many top-level elements as the content has. Only the JDK's parser is used. */
    private static Document document(String content) throws Exception {
        DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
        factory.setCoalescing(true);
        Document document = factory.newDocumentBuilder()
                .parse(new ByteArrayInputStream(("<w>" + content + "</w>").getBytes("UTF-8")));
        document.setStrictErrorChecking(false);
        Element wrapper = (Element) document.removeChild(document.getDocumentElement());
        while (wrapper.hasChildNodes()) {
            document.appendChild(wrapper.getFirstChild());
        }
        return document;
    }

    private static XPath jdk() {
        // The JDK allows 10 groups and 100 operators unless told otherwise.
        System.setProperty("jdk.xml.xpathExprGrpLimit", "0");
        System.setProperty("jdk.xml.xpathExprOpLimit", "0");
        XPath xpath = XPathFactory.newDefaultInstance().newXPath();
        xpath.setNamespaceContext(new NamespaceContext() {
            @Override
            public String getNamespaceURI(String prefix) {
                return FilterFixtures.PREFIXES.get(prefix);
            }

            @Override
            public String getPrefix(String namespace) {
                throw new UnsupportedOperationException();
            }

            @Override
            public Iterator<String> getPrefixes(String namespace) {
                throw new UnsupportedOperationException();
            }
        });
        return xpath;
    }
}
