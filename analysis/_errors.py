"""What reading and summarising results raises."""


class ResultsError(ValueError):
    """Results that cannot be read or summarised. The message names the file and the cause."""


class ResultsWarning(UserWarning):
    """Something was left out or assumed while reading results."""
