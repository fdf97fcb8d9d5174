"""The logger, on records that today's Snakemake does not send."""

from logging import ERROR, INFO, WARNING, Formatter, makeLogRecord

import pytest
from snakemake.settings.types import OutputSettings
from snakemake_interface_logger_plugins.common import LogEvent

from snakemake_logger_plugin_blockperm import LogHandler


@pytest.mark.parametrize(
    ("record", "closes"),
    [
        ({"msg": "All is up to date.", "levelno": INFO}, True),
        ({"msg": "Job 3 is over.", "levelno": INFO, "event": LogEvent.JOB_FINISHED}, True),
        ({"msg": "Seven jobs.", "levelno": INFO, "event": LogEvent.RUN_INFO, "stats": None}, True),
        ({"msg": "Touching this is unwise.", "levelno": WARNING}, True),
        ({"msg": "A job broke.", "levelno": ERROR, "event": LogEvent.JOB_ERROR}, False),
    ],
)
def test_a_new_wording_or_field_costs_only_a_line(record, closes, capsys, monkeypatch):
    monkeypatch.setattr(LogHandler, "closing_lines", lambda: "Ready.")
    handler = LogHandler(OutputSettings(nocolor=True), None)
    handler.setFormatter(Formatter())
    handler.emit(makeLogRecord(record))
    handler.close()
    assert capsys.readouterr().err == record["msg"] + ("\n\nReady.\n" if closes else "\n")
