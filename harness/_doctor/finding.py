"""What a check found."""

from typing import Literal, NamedTuple

from analysis.tables import printable, wrapped


class Finding(NamedTuple):
    verdict: Literal["ok", "note", "warning", "problem"]  # only a problem is sure to stop a job
    subject: str
    text: str
    remedy: str = ""

    def __str__(self) -> str:
        lines = [f"{self.verdict:<8}{self.subject}: {self.text}"]
        lines += [f"{'':8}To mend: {self.remedy}"] if self.remedy else []
        return "\n".join(wrapped(printable(line), " " * 8) for line in lines)
