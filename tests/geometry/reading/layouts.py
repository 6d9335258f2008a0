"""A known mesh, written in the layouts that a seeded generator draws."""

import numpy as np

from radiomat.geometry.shapes.block import block_mesh

_BLOCK = block_mesh((20, 10, 10), 10)
NODES, TETS = _BLOCK.nodes * (1, 1.25, 0.375) - (3.5, 0, 120), _BLOCK.tets


def _numbered(random):
    """The nodes in any order, and the tetrahedra, under numbers with gaps."""
    ids = random.sample(range(1, random.choice([20, 99_999_999])), len(NODES))
    nodes = random.sample(list(zip(ids, NODES.tolist(), strict=True)), len(ids))
    return nodes, [(10 * k, [ids[n] for n in tet]) for k, tet in enumerate(TETS, 1)]


def _scattered(random, head, rows, comment):
    """The rows under one head or several, with comments and blank lines among them."""
    extras = [[]] * 5 + [[head], [f"{comment} 1, 2, 3"], [""]]
    return [head, *(line for row in rows for line in (row, *random.choice(extras)))]


def abaqus(random):
    nodes, tets = _numbered(random)
    comma, end = random.choice([",", ", ", " ,\t"]), random.choice(["", ",", " "])
    number, shift = random.choice(["{}", "{:.8E}", "{:16.6f}"]), np.array([random.randint(-9, 9), 0, 2])
    in_part = random.random() < 0.5
    node_rows = [comma.join([str(k), *map(number.format, point - shift)]) + end for k, point in nodes]
    tet_rows = [comma.join(map(str, [k, *tet])) + end for k, tet in tets]
    kind = random.choice(["C3D4", "C3D4H", "C3D4T"])
    mesh = _scattered(random, "*Node", node_rows, "**") + _scattered(
        random, f"*Element{comma}type={kind}", tet_rows, "**"
    )
    moved = comma.join(map(str, shift))
    if in_part:
        return ["*Part, name=P", *mesh, "*End Part", "*Instance, name=I, part=P", moved, "*End Instance"]
    return ["*Heading", "1, 2, 3", "*System", moved, *mesh]


def dyna(random):
    nodes, tets = _numbered(random)
    mark, small, large = random.choice([("", 8, 16), (" +", 20, 20), ("%", 10, 16), ("", 0, 0)])
    join, two_lines = "," if not small else "", random.random() < 0.5
    node_rows = [join.join([str(k).rjust(small), *(f"{x:{large}.6e}" for x in point)]) for k, point in nodes]
    tet_rows = []
    for k, (a, b, c, d) in tets:
        cards = [[k, 1], random.choice([[a, b, c, d, d, d, d, d], [a, b, c, c, d, d, d, d]])]
        cards = cards if two_lines else [cards[0] + cards[1]]
        tet_rows.append("\n".join(join.join(str(n).rjust(small) for n in card) for card in cards))
    blocks = [
        _scattered(random, f"*NODE{mark}", node_rows, "$"),
        _scattered(random, f"*ELEMENT_SOLID{mark}", tet_rows, "$"),
    ]
    random.shuffle(blocks)
    return ["*KEYWORD", *blocks[0], *blocks[1], "*END"]


def nastran(random):
    def entry(name, *fields):
        words = [str(field) for field in fields]
        first, second = ("".join(word.rjust(16) for word in part) for part in (words[:4], words[4:]))
        small = name.ljust(8) + "".join(random.choice([word.ljust(8), word.rjust(8)]) for word in words)
        return random.choice([small, ",".join([name, *words]), f"{name + '*':8}{first}\n*       {second}"])

    nodes, tets = _numbered(random)
    rows = [entry("GRID", k, "", *point) for k, point in nodes] + [
        entry("CTETRA", k, 1, *tet) for k, tet in tets
    ]
    return [
        *random.choice([[], ["SOL 101", "CEND", "BEGIN BULK"]]),
        *_scattered(random, "$", rows, "$"),
        "ENDDATA",
    ]


WRITERS = (abaqus, dyna, nastran)


def saved(random, lines):
    text = random.choice([str, str.lower, str.upper])("\n".join(lines) + random.choice(["", "\n"]))
    return text.replace("\n", random.choice(["\n", "\r\n"])).encode(
        random.choice(["utf-8", "utf-8-sig", "utf-16"])
    )
