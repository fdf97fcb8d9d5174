"""Another name for the stage `identities`."""

from blockperm.stages.identities import run

__all__ = ["run"]
