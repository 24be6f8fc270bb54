"""The notebook runs from top to bottom in a real kernel, which listens on loopback only."""

import base64
import os

import nbformat
import pytest
from jupyter_client import KernelManager
from nbclient import NotebookClient


@pytest.fixture
def path(repository):
    return repository / "examples" / "derive_check_import.ipynb"


def shown(notebook, kind):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
    return [output.data[kind] for output in outputs if kind in output.get("data", ())]


def verdicts(notebook):
    return [
        text.partition(" (worst")[0]
        for text in shown(notebook, "text/plain")
        if text.startswith(("agrees", "differs"))
    ]


@pytest.mark.dear
def test_the_notebook_gives_what_it_shows(path, repository, tmp_path, monkeypatch):
    for name in ("IPYTHONDIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path))  # a user's settings could name another address or kernel
    monkeypatch.setenv("PYTHONPATH", str(repository), prepend=os.pathsep)
    saved, run = (nbformat.read(path, as_version=4) for _ in range(2))
    manager = KernelManager(transport="tcp", ip="127.0.0.1")
    NotebookClient(run, km=manager, timeout=300).execute(cleanup_kc=True, cwd=str(tmp_path))

    wrong, right = verdicts(run)
    assert wrong.startswith("differs")
    assert right.startswith("agrees with tempered_stable.log_laplace to 50 digits")
    assert verdicts(run) == verdicts(saved)
    assert shown(run, "text/latex") == shown(saved, "text/latex") != []
    assert "$" in shown(run, "text/markdown")[0]
    (image,) = shown(run, "image/png")
    assert base64.b64decode(image).startswith(b"\x89PNG")
    assert not [o for cell in run.cells for o in cell.get("outputs", ()) if o.get("name") == "stderr"]
