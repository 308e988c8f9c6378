"""Checks that no state or label of an UPPAAL file covers another. Usage: check_layout.py FILE"""
import itertools
import sys
from xml.etree import ElementTree


def boxes(template):
    for node in template.iter():
        if "x" not in node.attrib or node.tag == "nail":
            continue
        x, y = int(node.get("x")), int(node.get("y"))
        if node.tag == "location":
            yield x - 17, y - 17, x + 17, y + 17
        else:
            lines = node.text.split("\n")
            yield x, y, x + 8 * max(map(len, lines)), y + 16 * len(lines)


pairs = [pair for template in ElementTree.parse(sys.argv[1]).iter("template")
         for pair in itertools.combinations(boxes(template), 2)]
assert pairs
for a, b in pairs:
    assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], (a, b)
