"""Where an item stands in the chart that a textbook draws."""

from abstractgrammar.tracing.steps import TraceItem


def end_of(item: TraceItem) -> int:
    """The column of Earley's chart; for a stack, how many words have been read."""
    return max((span[1] for span in item.ranges if span), default=0)


def is_one_span(item: TraceItem) -> bool:
    """Whether the item's cell says all about its place."""
    return len(item.ranges) == 1 and item.ranges[0] is not None
