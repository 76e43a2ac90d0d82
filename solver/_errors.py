"""What the solver raises."""


class InputError(ValueError):
    """An instance or a configuration that cannot be used. The message names the place and the cause."""


class UnsupportedError(InputError):
    """A well-formed instance that is not a binary CSP, or that lies past a stated limit."""


class WrongSolutionError(RuntimeError):
    """A claimed solution breaks a constraint as the instance gave it."""


class PluginError(InputError):
    """A mistake in a plug-in. The message starts with its file and line."""


class PluginHungError(PluginError):
    """A plug-in's function does not return."""
