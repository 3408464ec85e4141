"""Time and memory of reading each format, at 10 and 100 MB.

Each file goes to a new server's `POST /v1/games?validate_only=true`. Memory is how far that raises the server's peak,
against the larger of the file and the game's arrays (12 bytes a cell, 12 an entry, 24 a state; names not counted).
Of three runs, the least time and the most memory count.
"""

import argparse
import gzip
import io
import json
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from benches import report
from benches.service import ROOT, Service

ACTIONS = 5
MOST_MEMORY = 3.0
# Time per byte may grow by this much over ten times the size, as the tables outgrow the caches.
MOST_SLOWDOWN = 2.0
XML_NAMES = "http://schemas.openxmlformats.org"

# Writes a game of about this many cells, and gives its states, cells and transition entries.
Writer = Callable[[Path, int], tuple[int, int, int]]


def markov(cells: int, successors: int) -> tuple[np.ndarray, np.ndarray]:
    """Whole payoffs by state, row and column, and the successors of each, which are distinct and equally likely."""
    rng, states = np.random.default_rng(0), max(cells // ACTIONS**2, successors)
    first = rng.integers(0, states, (states, ACTIONS, ACTIONS, 1))
    return rng.integers(-9, 10, (states, ACTIONS, ACTIONS)), (first + np.arange(successors)) % states


def matrix(cells: int) -> np.ndarray:
    side = int(cells**0.5)
    return np.random.default_rng(0).random((side, side))


def write_lines(path: Path, lines: Iterable[str]) -> None:
    with path.open("w") as file:
        file.writelines(line + "\n" for line in lines)


def each_cell(payoffs: np.ndarray, successors: np.ndarray) -> Iterator[tuple[int, int, int, int, list[int]]]:
    for state in range(len(payoffs)):
        stage, leads = payoffs[state].tolist(), successors[state].tolist()
        for row in range(ACTIONS):
            for column in range(ACTIONS):
                yield state, row, column, stage[row][column], leads[row][column]


def json_states(path: Path, cells: int) -> tuple[int, int, int]:
    payoffs, successors = markov(cells, 2)
    states = (
        {
            "payoffs": stage.tolist(),
            "transitions": [[dict.fromkeys(cell, 0.5) for cell in row] for row in leads.tolist()],
        }
        for stage, leads in zip(payoffs, successors, strict=True)
    )
    path.write_text('{"discount": 0.9, "states": [' + ",\n".join(map(json.dumps, states)) + "]}")
    return len(payoffs), payoffs.size, successors.size


def npz_sparse(path: Path, cells: int) -> tuple[int, int, int]:
    payoffs, successors = markov(cells, 2)
    counts = np.full(len(payoffs), ACTIONS)
    with path.open("wb") as file:
        np.savez(
            file,
            row_actions=counts,
            column_actions=counts,
            payoffs=payoffs.ravel().astype(float),
            indptr=np.arange(0, successors.size + 1, 2, dtype=np.int32),
            indices=successors.ravel().astype(np.int32),
            data=np.full(successors.size, 0.5),
            discount=0.9,
        )
    return len(payoffs), payoffs.size, successors.size


def npz_dense(path: Path, cells: int) -> tuple[int, int, int]:
    """Here `cells` counts the tensor's numbers, so that the file grows in step with it."""
    states = int(cells**0.5) // ACTIONS
    payoffs, transitions = np.ones((states, ACTIONS, ACTIONS)), np.full((states, ACTIONS, ACTIONS, states), 1 / states)
    with path.open("wb") as file:
        np.savez(file, payoffs=payoffs, transitions=transitions, discount=0.9)
    return states, payoffs.size, transitions.size


def long_rows(payoffs: np.ndarray, successors: np.ndarray) -> Iterator[Sequence[object]]:
    yield ["discount", 0.9]
    yield ["state", "row_action", "column_action", "payoff", "next_state", "probability"]
    for *cell, leads in each_cell(payoffs, successors):
        yield from ([*cell, lead, 0.5] for lead in leads)


def csv_long(path: Path, cells: int) -> tuple[int, int, int]:
    """The shortest lines that a large game can have, which is the hardest case for memory."""
    payoffs, successors = markov(cells, 2)
    write_lines(path, (",".join(map(str, row)) for row in long_rows(payoffs, successors)))
    return len(payoffs), payoffs.size, successors.size


def csv_sgamesolver(path: Path, cells: int) -> tuple[int, int, int]:
    payoffs, successors = markov(cells, 1)
    lines = (f"s{s},a{row},b{column},{u},{-u},s{to[0]}" for s, row, column, u, to in each_cell(payoffs, successors))
    write_lines(path, ["state,a_p0,a_p1,u_p0,u_p1,to_state", "delta,,,0.9,0.9,", *lines])
    return len(payoffs), payoffs.size, successors.size


def csv_matrix(path: Path, cells: int) -> tuple[int, int, int]:
    payoffs = matrix(cells)
    np.savetxt(path, payoffs, "%.6f", ",")
    return 1, payoffs.size, 0


def gzipped_matrix(path: Path, cells: int) -> tuple[int, int, int]:
    sizes = csv_matrix(path, cells)
    path.write_bytes(gzip.compress(path.read_bytes(), 1))
    return sizes


def nfg(path: Path, cells: int) -> tuple[int, int, int]:
    payoffs = matrix(cells)
    lines = (" ".join(f"{payoff:.3f} {-payoff:.3f}" for payoff in column.tolist()) for column in payoffs.T)
    write_lines(path, [f'NFG 1 D "" {{ "a" "b" }} {{ {len(payoffs)} {len(payoffs)} }}', *lines])
    return 1, payoffs.size, 0


def xlsx_matrix(path: Path, cells: int) -> tuple[int, int, int]:
    """A long table cannot reach 100 MB in a sheet's million rows. Written as bare XML, which takes seconds."""
    payoffs, kinds = matrix(cells), f"{XML_NAMES}/officeDocument/2006/relationships"
    link = f'<Relationships><Relationship Id="r1" Type="{kinds}/{{}}" Target="{{}}"/></Relationships>'
    book = f'<workbook xmlns:r="{kinds}"><sheets><sheet name="Game" sheetId="1" r:id="r1"/></sheets></workbook>'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("_rels/.rels", link.format("officeDocument", "xl/workbook.xml"))
        archive.writestr("xl/_rels/workbook.xml.rels", link.format("worksheet", "worksheets/sheet1.xml"))
        archive.writestr("xl/workbook.xml", book)
        with io.TextIOWrapper(archive.open("xl/worksheets/sheet1.xml", "w", force_zip64=True)) as sheet:
            sheet.write("<worksheet><sheetData>")
            for row in payoffs:
                sheet.write("<row>" + "".join(f"<c><v>{payoff}</v></c>" for payoff in row.tolist()) + "</row>")
            sheet.write("</sheetData></worksheet>")
    return 1, payoffs.size, 0


FORMATS: dict[str, Writer] = {
    "json": json_states,
    "npz-sparse": npz_sparse,
    "npz-dense": npz_dense,
    "csv-long": csv_long,
    "csv-sgamesolver": csv_sgamesolver,
    "csv-matrix": csv_matrix,
    "csv-matrix-gzip": gzipped_matrix,
    "xlsx-matrix": xlsx_matrix,
    "nfg": nfg,
}


def measure(path: Path, cells: int) -> tuple[float, int]:
    """The seconds and the memory that a new server takes to read the file."""
    with Service("--workers", "0") as service, path.open("rb") as file:
        service.post("/v1/games?validate_only=true", b"[[1, 2], [3, 4]]")
        idle, length = service.peak_memory(), {"Content-Length": str(path.stat().st_size)}
        began = time.perf_counter()
        summary = json.loads(service.send("POST", "/v1/games?validate_only=true", file, **length))
        seconds = time.perf_counter() - began
        if summary["cell_count"] != cells:
            raise RuntimeError(f"read {summary['cell_count']} cells, not {cells}")
        return seconds, service.peak_memory() - idle


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formats", nargs="*", default=list(FORMATS), help=", ".join(FORMATS))
    parser.add_argument("--megabytes", type=float, default=100, help="the larger size; the other is a tenth of it")
    arguments, missed = parser.parse_args(), []
    report.heading("Format", "File, MB", "Game, MB", "Seconds", "MB/s", "Memory, MB", "Over the larger")
    (ROOT / "target").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=ROOT / "target") as folder:
        for name in arguments.formats:
            path, rates = Path(folder, name), []
            cells = 100_000
            FORMATS[name](path, cells)
            for megabytes in (arguments.megabytes / 10, arguments.megabytes):
                cells = int(cells * megabytes * 1e6 / path.stat().st_size)
                states, read_cells, entries = FORMATS[name](path, cells)
                file, game = path.stat().st_size / 1e6, (12 * (read_cells + entries) + 24 * states) / 1e6
                runs = [measure(path, read_cells) for _ in range(3)]
                seconds, memory = min(run[0] for run in runs), max(run[1] for run in runs)
                ratio = memory / 1e6 / max(file, game)
                rates.append(file / seconds)
                figures = [f"{file:.0f}", f"{game:.0f}", f"{seconds:.2f}", f"{rates[-1]:.0f}", f"{memory / 1e6:.0f}"]
                report.row(name, *figures, f"{ratio:.2f}")
                if ratio > MOST_MEMORY or rates[0] > MOST_SLOWDOWN * rates[-1]:
                    missed.append(f"{name} at {megabytes:g} MB")
    if missed:
        sys.exit(f"Not linear in time, or over {MOST_MEMORY:g} times in memory: {', '.join(missed)}")
