from ..searching import search_command

command = search_command(
    "find",
    """Find the smallest market in which a claim is true.

    Example: matchcheck find "pareto_efficient(greedy) and not weakly_fair(greedy)"
    """,
)
