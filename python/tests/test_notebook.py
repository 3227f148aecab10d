"""The example, and a campaign, in a real kernel."""

import nbclient
import nbformat
from support import ROOT


def outputs(notebook: nbformat.NotebookNode) -> list[nbformat.NotebookNode]:
    nbclient.execute(notebook, timeout=300)
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def test_the_example_goes_from_raw_samples_to_an_exponent_and_its_figures() -> None:
    notebook = nbformat.read(ROOT / "examples/random-walks.ipynb", as_version=4)
    # The interval is about 2σ to each side, so this allows 4σ.
    check = "low, high = leading.interval\nassert abs(leading.value - 0.5) < high - low < 0.05"
    notebook.cells.append(nbformat.v4.new_code_cell(check))
    shown = [output.get("data", {}) for output in outputs(notebook)]
    assert any("<table" in page and "<img " in page for page in (data.get("text/html", "") for data in shown))
    assert any("image/png" in data for data in shown)


def test_a_campaign_shows_one_bar_that_it_keeps_up_to_date() -> None:
    config = {"seed": 1, "samples": 1e11, "sizes": [8, 16], "model": {"name": "hull"}}
    cell = nbformat.v4.new_code_cell(f"import scalefit\nresult = scalefit.run({config}, time_limit=0.5)")
    shown = outputs(nbformat.v4.new_notebook(cells=[cell]))
    (bar,) = [output.data["text/html"] for output in shown if output.output_type == "display_data"]
    assert bar.startswith("<progress") and "Stopped at 0%" in bar
