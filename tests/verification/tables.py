"""Prints the tables of docs/verification.md, as Markdown."""


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def head(*names: str) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))
