"""The schema of one study in the config, for each of its four kinds."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    field_validator,
    model_validator,
)

from blockperm.config.groups import Group, groups
from blockperm.config.matrix_files import files_by_name
from blockperm.config.values import (
    Count,
    Degrees,
    Distribution,
    Encoding,
    Label,
    LawKey,
    Model,
    Name,
    Real,
    Seed,
    Some,
    Types,
    Whole,
)
from blockperm.storage.schema import approximations

MAX_INSTANCES = 10**8
MAX_SHARDS = 10_000
POPULATIONS, MAX_POPULATIONS = 16, 4096  # As in `permanents.sampling`, which is slow to import.
MAX_N_WITHOUT_BLOCKS = 1000
_MAX_PML_TYPES = 34  # With more, the powers q^μ of the distribution "pml" underflow to 0.


class Show(Model):
    """The ratios and the laws in a study's overview and LaTeX table. None leaves the default."""

    ratios: Some[str] | None = None
    laws: Some[LawKey] | None = None


class _Study(Model):
    degrees: Degrees = Field([2])
    shard_size: Count = 25_000
    sample: bool = False
    populations: Annotated[Whole, Field(ge=POPULATIONS, le=MAX_POPULATIONS)] = POPULATIONS
    show: Show = Show()

    @property
    def instances(self) -> int:
        """The number of matrices, which is that of the rows in each of the study's tables."""
        raise NotImplementedError

    @property
    def notes(self) -> list[str]:
        """What the user should know of how the study's settings are read."""
        return []

    @property
    def all_degrees(self) -> list[int]:
        """The degrees that any of its matrices asks for."""
        return self.degrees

    @property
    def shards(self) -> list[tuple[int, int]]:
        """The range of instances of each shard, if their number alone decides."""
        starts = range(0, self.instances, self.shard_size)
        return [(start, min(start + self.shard_size, self.instances)) for start in starts]

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        if self.instances > MAX_INSTANCES:
            raise ValueError(
                f"{self.instances:,} matrices are past the limit of {MAX_INSTANCES:,} for a study"
            )
        if self.instances > MAX_SHARDS * self.shard_size:
            raise ValueError(f"there would be over {MAX_SHARDS:,} shards: raise shard_size")
        return self

    @model_validator(mode="after")
    def _keys_have_an_effect(self) -> Self:
        if self.populations != POPULATIONS and not self.sample:
            raise ValueError("populations is a setting of sampling: add `sample: true`")
        known = approximations(self.all_degrees)
        for ratio in self.show.ratios or []:
            if ratio not in known:
                raise ValueError(
                    f"show.ratios: this study has {', '.join(known)}, but no {ratio!r}"
                )
        return self


class RandomStudy(_Study):
    """`draws` random matrices for each distribution in `laws`, each n and each number of types."""

    kind: Literal["random"]
    n: Some[Count]
    types: Some[Types] = Field([2])
    laws: Some[Distribution] = Field(["uniform"])
    draws: Count
    seed: Seed | None = None

    @property
    def groups(self) -> list[Group]:
        """Each distribution, n and number of types that gets `draws` matrices."""
        return groups(self.laws, self.n, self.types)

    @property
    def instances(self) -> int:
        return len(self.groups) * self.draws

    @property
    def notes(self) -> list[str]:
        notes = []
        for count in self.types:
            if too_small := [str(n) for n in self.n if count != "n" and n < count]:
                notes.append(
                    f"{count} types do not fit into n = {', '.join(too_small)}, "
                    "so those matrices are skipped."
                )
        return notes

    @model_validator(mode="after")
    def _blocks_fit(self) -> Self:
        if not self.groups:
            raise ValueError(f"{min(self.types)} types do not fit into n = {max(self.n)}")
        if "n" in self.types and max(self.n) > MAX_N_WITHOUT_BLOCKS:
            raise ValueError(
                f"`types: n` goes up to n = {MAX_N_WITHOUT_BLOCKS:,}, not {max(self.n):,}"
            )
        if "pml" in self.laws and max(group.types for group in self.groups) > _MAX_PML_TYPES:
            raise ValueError(
                f"the distribution pml goes up to {_MAX_PML_TYPES} types: with more, "
                "its entries are too small for floats"
            )
        return self


class Proportions(Model):
    """A base matrix, and whole numbers in proportion to its block sizes.

    Its own `n` and `degrees`, if given, take the place of the study's.
    """

    base: Some[Some[Real]]
    rows: Some[Count]
    cols: Some[Count]
    n: Some[Count] | None = None
    degrees: Degrees | None = None

    @model_validator(mode="after")
    def _shapes_agree(self) -> Self:
        if [len(row) for row in self.base] != [len(self.cols)] * len(self.rows):
            raise ValueError(
                f"base must be {len(self.rows)} x {len(self.cols)}, with a row for each number in "
                "`rows` and a column for each number in `cols`"
            )
        return self


class ScaledStudy(_Study):
    """Each of the named base matrices, grown to each n."""

    kind: Literal["scaled"]
    n: Some[Count]
    matrices: dict[Name, Proportions] = Field(min_length=1)

    @property
    def instances(self) -> int:
        return sum(len(matrix.n or self.n) for matrix in self.matrices.values())

    @property
    def all_degrees(self) -> list[int]:
        own = (matrix.degrees or [] for matrix in self.matrices.values())
        return sorted(set(self.degrees).union(*own))

    @model_validator(mode="after")
    def _sizes_are_whole(self) -> Self:
        for name, matrix in self.matrices.items():
            for shares in (matrix.rows, matrix.cols):
                for n in matrix.n or self.n:
                    if any(n * share % sum(shares) for share in shares):
                        raise ValueError(
                            f"{name}: n = {n} does not divide into whole blocks in the ratio "
                            f"{shares}"
                        )
        return self

    @model_validator(mode="after")
    def _degrees_cover_all(self) -> Self:
        """Add each matrix's own degrees to the study's, which decide the tables' columns.

        A matrix without degrees of its own keeps those that the study had.
        """
        every = self.all_degrees
        for matrix in self.matrices.values():
            if matrix.degrees is None and every != self.degrees:
                matrix.degrees = self.degrees
        self.degrees = every
        return self


class CoupledStudy(_Study):
    """For each even n and each value in `rho`, a matrix of two equal types with that ρ_2."""

    kind: Literal["coupled"]
    n: Some[Annotated[Count, Field(multiple_of=2)]]
    rho: Some[Annotated[Real, Field(lt=1)]]

    @property
    def instances(self) -> int:
        return len(self.n) * len(self.rho)


class UserFile(Model):
    """A file of the user's, with the settings that the commands have as flags."""

    path: str
    variable: str | None = None
    totals: Literal["drop", "keep"] | None = None
    header: bool | None = None
    encoding: Encoding | None = None


class MatrixFile(UserFile):
    """A file with a full matrix, or with a base matrix if the block sizes are given."""

    rows: Some[Count] | None = None
    cols: Some[Count] | None = None
    family: Label | None = None

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str) else value

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        if sum(self.rows or []) != sum(self.cols or []):
            raise ValueError("give both rows and cols, with equal sums, or neither")
        return self


class FileStudy(_Study):
    """One instance for each named file, or for each file that a pattern matches.

    `families` gives a pattern for each family, and its files are added to `matrices`.
    """

    kind: Literal["files"]
    matrices: dict[Label, MatrixFile] = Field({})
    families: dict[Label, str] = Field({}, exclude=True)

    @field_validator("matrices", mode="before")
    @classmethod
    def _expand(cls, value: Any) -> Any:
        return files_by_name(value) if isinstance(value, str) else value

    @property
    def instances(self) -> int:
        return len(self.matrices)

    @model_validator(mode="after")
    def _add_families(self) -> Self:
        for family, pattern in self.families.items():
            for name, path in files_by_name(pattern).items():
                label = f"{family} {name}"  # Files of different families often share their names.
                if label in self.matrices:
                    raise ValueError(f"two matrices would both be named {label!r}")
                self.matrices[label] = MatrixFile(path=path, family=family)
        if not self.matrices:
            raise ValueError("give at least one file, under `matrices` or `families`")
        return self


Study = Annotated[RandomStudy | ScaledStudy | CoupledStudy | FileStudy, Field(discriminator="kind")]
