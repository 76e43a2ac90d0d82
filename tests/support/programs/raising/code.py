"""All but the last of these functions could raise."""

from solver._compiler.language import compiled


@compiled
def by_a_statement(n: int) -> int:
    if n < 0:
        raise ValueError("negative")
    return n


@compiled
def by_a_step(n: int) -> int:
    total = 0
    for i in range(0, 10, n):
        total += i
    return total


@compiled
def by_an_index(n: int) -> int:
    return (4, 5, 6)[n]


@compiled
def never(n: int) -> int:
    total = 0
    for i in range(0, n, 2):
        total += max(i, 3) // n
    return total
