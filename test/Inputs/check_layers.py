"""Checks that a layer includes only layers before it. Usage: check_layers.py ROOT"""
import pathlib
import re
import sys

root = pathlib.Path(sys.argv[1])
layers = re.findall(r"^gtac_layer\((\w+)", (root / "lib/CMakeLists.txt").read_text(), re.M)
faults = [f"{path} includes {used}"
          for rank, layer in enumerate(layers)
          for folder in (root / "lib" / layer, root / "include/gtac" / layer)
          for path in folder.rglob("*.*")
          for used in re.findall(r'#include "gtac/(\w+)/', path.read_text())
          if layers.index(used) > rank]
sys.exit("\n".join(faults) or None)
