"""Two types of one name link without complaint, and then one's destructor runs on the other."""

import re
from collections import defaultdict

from program import ROOT

SPACES = {"flat", "3d"}  # a header in a folder of that name is in one program alone


def test_no_two_headers_of_the_program_define_a_type_of_the_same_name():
    places = defaultdict(list)
    for header in [*ROOT.glob("framework/**/*.hpp"), *ROOT.glob("sdk/**/*.hpp")]:
        namespace = ""
        for line in header.read_text().splitlines():
            if opened := re.match(r"namespace ([\w:]+) \{", line):
                namespace = opened[1]
            elif defined := re.match(r"(?:struct|class|enum class) (\w+)[^;]*\{", line):
                for space in {header.parent.name} & SPACES or SPACES:
                    places[space, namespace, defined[1]].append(header.name)
    assert len(places) > 50
    assert {name: where for name, where in places.items() if len(where) > 1} == {}
