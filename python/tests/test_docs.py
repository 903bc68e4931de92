"""Runs the examples of docs/python.md."""

import doctest
import re

from support import PROJECT, save


def test_the_examples_show_what_happens():
    page = (PROJECT / "docs/python.md").read_text(encoding="utf-8")
    [(original, name)] = re.findall(r"```xml\n(<!-- (\S+) -->.*?)```", page, re.DOTALL)
    path = save(name, original)
    examples = "\n".join(re.findall(r"```pycon\n(.*?)```", page, re.DOTALL)).replace(
        "\n\n  ", "\n<BLANKLINE>\n  "
    )
    examples = examples.replace("\n\n</", "\n<BLANKLINE>\n</")
    result = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(examples, {}, "python.md", None, 0)
    )
    assert result.attempted > 0 and result.failed == 0
    assert path.read_text() == original.replace("Wind mill", "Windmill")
