"""Running the commands and the Python that a prose page shows."""

import re
import shlex

from crowdlib.cli import main

BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def assert_examples_print_what_is_shown(text, capsys):
    blocks, namespace = BLOCK.findall(text), {}
    assert blocks
    for language, block in blocks:
        if language == "python":
            exec(block, namespace)
            continue
        for example in block.replace("\\\n", "").split("$ crowdlib ")[1:]:
            command, _, shown = example.partition("\n")
            capsys.readouterr()
            assert main(shlex.split(command)) == 0, command
            assert capsys.readouterr().out.startswith(shown), command
