"""The base of descriptions that users write, with errors that name the field."""

from functools import reduce
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from eisbreaker.models.base.errors import InputError

Positive = Annotated[float, Field(ge=1e-12, le=1e12, strict=True)]
NotNegative = Annotated[float, Field(ge=0, le=1e12, strict=True)]
Fraction = Annotated[float, Field(ge=1e-6, le=1, strict=True)]


class FieldError(InputError):
    """`path` leads to the field, and `problem` says what is wrong with it."""

    def __init__(self, path: tuple[str | int, ...], problem: str) -> None:
        place = " ".join(str(part + 1) if isinstance(part, int) else part for part in path)
        super().__init__(f"{place} {problem}.".strip())
        self.path, self.problem = path, problem

    def about(self, title: str) -> str:
        """The sentence with the field's title in place of its key."""
        if self.problem.startswith(("must", "is")):
            return f"{title} {self.problem}."
        part = " ".join(key for key in self.path if isinstance(key, str)).replace("_", "–")
        return f"The {part} {self.problem}." if part else f"{self.problem}."


class Validated(BaseModel):
    # A mistyped key would otherwise be dropped without a word.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def checked(cls, fields: dict[str, Any]) -> Self:
        try:
            return cls.model_validate(fields)
        except ValidationError as error:
            raise explained(error) from None

    def changed(self, **fields: Any) -> Self:
        return self.checked(self.model_dump() | fields)

    def at(self, path: str) -> Any:
        """The value at a dotted path such as `electrode.porosity`."""
        return reduce(lambda part, key: part and getattr(part, key), path.split("."), self)

    def changed_at(self, path: str, value: Any) -> Self:
        """None brings the field back to its default."""
        fields = self.model_dump()
        *parents, last = path.split(".")
        part = reduce(lambda inner, key: inner[key], parents, fields)
        part.pop(last)
        part.update({} if value is None else {last: value})
        return self.checked(fields)


def explained(error: ValidationError) -> FieldError:
    first = error.errors()[0]
    limits, given = first.get("ctx", {}), first["input"]
    match first["type"]:
        case "greater_than_equal" if 0 < limits["ge"] < 1e-3:
            problem = f"must be above 0, not {given:g}"
        case "greater_than_equal":
            problem = f"must be at least {limits['ge']:g}, not {given:g}"
        case "less_than_equal":
            problem = f"must be at most {limits['le']:g}, not {given:g}"
        case "extra_forbidden":
            problem = "is not a known key"
        case "missing":
            problem = "is missing"
        case "value_error":
            problem = str(limits["error"]).rstrip(".")
        case _:
            problem = f"{first['msg'].replace('Input should', 'must')}, not {given!r:.40}"
    return FieldError(first["loc"], problem)
