"""The schema of `config/config.yaml`. `config/README.md` describes every key."""

from collections.abc import Container, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    ValidationError,
    field_validator,
    model_validator,
)

from blockperm.config.errors import describe_error
from blockperm.config.studies import RandomStudy, ScaledStudy, Study, UserFile
from blockperm.config.values import Count, Model, Name, Seed

# Every config has the built-in studies. It may lack the other shipped ones.
BUILT_IN = ("scatter", "growth", "convergence", "correction", "degrees", "concentration")


class RecordedSample(UserFile):
    """A file that holds a sample, by default as its profile."""

    law: Literal["recorded"]
    column: str | None = None
    pool: Literal["rows", "columns"] | None = None
    holds: Literal["profile", "counts", "text"] | None = None


class DrawnSample(Model):
    """`length` draws from a distribution on `support` symbols."""

    law: Literal["uniform", "two_level", "zipf"]
    support: Annotated[Count, Field(ge=5, le=10**6)]
    length: Annotated[Count, Field(le=10**7)]


class PatternStudy(Model):
    """The samples of the study of pattern maximum likelihood."""

    samples: dict[Name, Annotated[RecordedSample | DrawnSample, Field(discriminator="law")]]
    halvings: Annotated[Count, Field(le=20)] = 5
    landscape: Name

    @model_validator(mode="after")
    def _landscape_is_a_sample(self) -> Self:
        if self.landscape not in self.samples:
            raise ValueError(f"landscape must name one of the samples, not {self.landscape!r}")
        return self


def shipped_studies(studies: Container[str], figures: Mapping[str, Any]) -> list[str]:
    """Those of a config's studies that come with blockperm. All others are the user's own."""
    shipped = [*BUILT_IN, "line_or_theorem"]
    # An older config may have given these names to studies of its own. Then it lacks their figure.
    if "any_matrix" in figures:
        shipped.append("no_blocks")
        if "exact_study" in (figures["any_matrix"] or {}):
            shipped.append("no_blocks_exact")
    return [name for name in shipped if name in studies]


class Config(Model):
    """The whole file."""

    seed: Seed
    studies: dict[Name, Study]
    pml: PatternStudy
    figures: dict[Name, dict[str, Any] | None]

    @property
    def own_studies(self) -> list[str]:
        """The studies that the user has added."""
        shipped = shipped_studies(self.studies, self.figures)
        return [name for name in self.studies if name not in shipped]

    @field_validator("studies", "pml", mode="before")
    @classmethod
    def _without_nulls(cls, value: Any) -> Any:
        """A file that is merged into the config can take a key out only by setting it to null."""
        if not isinstance(value, Mapping):
            return value
        return {key: cls._without_nulls(v) for key, v in value.items() if v is not None}

    @field_validator("studies", "figures")
    @classmethod
    def _names_differ_beyond_case(cls, section: dict[str, Any]) -> dict[str, Any]:
        earlier: dict[str, str] = {}
        for name in section:
            if (first := earlier.setdefault(name.lower(), name)) != name:
                raise ValueError(
                    f"{first} and {name} differ only in case, so on macOS their files would "
                    "overwrite each other: rename one"
                )
        return section

    @model_validator(mode="after")
    def _growth_has_one_matrix(self) -> Self:
        growth, figure = self.studies.get("growth"), self.figures.get("fig3_ratio_vs_n") or {}
        drawn = "fig3_ratio_vs_n" in self.figures and figure.get("study", "growth") == "growth"
        if drawn and isinstance(growth, ScaledStudy) and len(growth.matrices) > 1:
            raise ValueError(
                f"studies.growth.matrices has {', '.join(growth.matrices)}, but Fig. 3's table and "
                "macros describe one matrix. A config file adds to the default one: put your "
                "matrix in a study of its own, or take the shipped one out with `section_iv: null`"
            )
        return self

    @model_validator(mode="after")
    def _resolve(self) -> Self:
        if missing := [name for name in BUILT_IN if name not in self.studies]:
            raise ValueError(f"studies must include {', '.join(missing)}")
        for name, study in self.studies.items():
            if name.lower() == "pml":
                raise ValueError(f"a study cannot be named {name}: the key `pml` has that folder")
            if name in BUILT_IN and 2 not in study.degrees:
                raise ValueError(f"studies.{name}.degrees must include 2, which the article needs")
            if isinstance(study, RandomStudy) and study.seed is None:
                study.seed = self.seed
        return self


def validated(config: Mapping[str, Any]) -> Config:
    """The config with its defaults filled in, or a `ValueError` that names every bad key."""
    try:
        return Config.model_validate(config)
    except ValidationError as error:
        schema = Config.model_json_schema()
        lines = [describe_error(problem, schema) for problem in error.errors()]
        raise ValueError("\n  ".join(["the config is not valid", *lines])) from None
