"""Runs the notebook on standard input in the current folder, and prints it with its outputs."""

import sys
import time

import nbformat
from nbclient import NotebookClient


class Client(NotebookClient):
    """Counts each cell's updates in place, of which a notebook keeps only the last."""

    def process_message(self, msg, cell, cell_index):
        if msg["msg_type"] == "update_display_data":
            cell.metadata["updates"] = cell.metadata.get("updates", 0) + 1
        return super().process_message(msg, cell, cell_index)


def pause_after_failure(execute_reply, **_):
    """tslab skips the cells that come just after one that failed."""
    if execute_reply["content"]["status"] != "ok":
        time.sleep(0.5)


notebook = nbformat.read(sys.stdin, as_version=4)
Client(
    notebook,
    timeout=60,
    record_timing=False,
    coalesce_streams=True,
    allow_errors=True,
    on_cell_executed=pause_after_failure,
).execute()
nbformat.write(notebook, sys.stdout)
