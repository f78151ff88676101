"""Markdown for the docs."""


def print_table(title: str, rows: list[dict]) -> None:
    header = list(rows[0])
    print(f"\n{title}\n")
    for cells in [header, ["---"] * len(header), *([row.get(name, "") for name in header] for row in rows)]:
        print(f"| {' | '.join(cells)} |", flush=True)


def cells_of(figures: dict[str, float], form: str, best: float) -> dict[str, str]:
    """The best figure is bold, and so is any that prints the same."""
    texts = {name: format(figure, form) for name, figure in figures.items()}
    return {
        name: (f"**{text}**" if text == format(best, form) else text).replace("-", "−") for name, text in texts.items()
    }
