"""A frozen dataclass that is equal only to itself, but costs nothing to declare.

`dataclass` compiles several methods for each class, which for all kinds of constraint took a tenth of the start-up.
"""

from typing import Any, ClassVar, NoReturn, dataclass_transform


@dataclass_transform(eq_default=False)
class Record:
    _fields: ClassVar[tuple[str, ...]] = ()
    _defaults: ClassVar[dict[str, Any]] = {}

    def __init_subclass__(cls) -> None:
        cls._fields = (*cls._fields, *cls.__annotations__)
        cls._defaults = {name: getattr(cls, name) for name in cls._fields if hasattr(cls, name)}

    def __init__(self, *values: Any, **named: Any) -> None:
        fields = vars(self)
        fields.update(zip(self._fields, values, strict=False))
        for name in self._fields[len(values) :]:
            if name in named or name in self._defaults:
                fields[name] = named.pop(name) if name in named else self._defaults[name]
        if named or not len(values) <= len(fields) == len(self._fields):
            raise TypeError(f"{type(self).__name__} takes {', '.join(self._fields)}")

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"{type(self).__name__} cannot be changed")

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in vars(self).items())})"
