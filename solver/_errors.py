"""What the solver raises."""


class InputError(ValueError):
    """An instance or a configuration that cannot be used. The message names the place and the cause."""

    line: int | None = None  # in the instance's file, where that is known only after reading


class UnsupportedError(InputError):
    """A well-formed instance of a kind that is not handled, or that lies past a stated limit."""


class WrongSolutionError(RuntimeError):
    """A claimed solution breaks a constraint as the instance states it."""


class PluginError(InputError):
    """A mistake in a plug-in. The message starts with its file and line."""


class PluginHungError(PluginError):
    """A plug-in's function does not return."""
