# flake8: noqa: F821 (lit defines config and lit_config)
import os
import sys

import lit.formats

config.name = "gtac"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = [".gta", ".tck", ".xta", ".xml", ".test"]
config.excludes = ["Inputs"]
config.test_source_root = os.path.dirname(os.path.abspath(__file__))
config.test_exec_root = lit_config.params["scratch"]
config.environment["PATH"] = os.pathsep.join(
    [lit_config.params["bin"], lit_config.params["llvm"], config.environment["PATH"]])

inputs = os.path.join(config.test_source_root, "Inputs")
config.substitutions += [
    ("%root", os.path.dirname(config.test_source_root)),
    ("%python", sys.executable),
    ("%inputs", inputs),
    # "%exits N COMMAND" passes if the command exits with exactly N.
    ("%exits", os.path.join(inputs, "exits")),
]
