"""Finely spaced values of a search setting, from which the driver's sweep picks."""


def widths(low: int, high: int) -> list[int]:
    """Whole numbers from `low` to `high`, both included, about 6% apart."""
    values = []
    value = low
    while value < high:
        values.append(value)
        value += max(1, value // 16)
    return [*values, max(low, high)]


def margins(low: float, high: float) -> list[float]:
    """Values of a range search's epsilon: 0.002 apart around zero, and 6% apart further out."""
    values = []
    value = low
    while value < high:
        values.append(round(value, 3))
        value += max(0.002, abs(value) / 16)
    return [*values, high]


def probes_by_rerank(clusters: int) -> list[list[dict[str, float]]]:
    """For an inverted file: a ladder of clusters to scan at each depth of rerank."""
    depths = (16.0, 2.0, 4.0, 8.0, 48.0)  # Multiples of k. The first makes the main ladder.
    return [[{"probes": n, "rerank": depth} for n in widths(1, clusters)] for depth in depths]
