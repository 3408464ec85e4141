"""Hands arrays, frames, texts and files to the core's readers."""

import errno
import json
import math
import os
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from . import _native
from .errors import GameError

Pairs = list[tuple[str, str]]


def as_pairs(keywords: Mapping[str, Any]) -> Pairs:
    """Keywords as the core's parsers take them. None stands for a default."""
    pairs = []
    for name, value in keywords.items():
        if name == "column" and isinstance(value, Mapping):
            pairs += [(f"column.{role}", str(heading)) for role, heading in value.items()]
        elif name == "column" and value is not None:
            raise GameError.one(name, 'expected {role: heading}, such as {"payoff": "Loss"}')
        elif value is not None:
            pairs.append((name, str(without_fraction(value))))
    return pairs


def without_fraction(value: Any) -> Any:
    """A fraction as a float, and anything else as it is."""
    return float(value) if isinstance(value, Fraction) else value


def is_sparse(value: Any) -> bool:
    return hasattr(value, "tocsr")


def is_frame(value: Any) -> bool:
    return hasattr(value, "iloc")


def as_numbers(value: Any, at: str) -> np.ndarray:
    """An array of numbers, without a copy if it is one."""
    if np.ma.is_masked(value):
        raise GameError.one(at, "a masked entry has no number: fill the array first")
    try:
        array = value.toarray() if is_sparse(value) else np.asarray(value)
        return array.astype(float) if array.dtype.kind == "O" else array
    except (TypeError, ValueError, OverflowError) as error:
        raise GameError.one(at, f"expected a rectangular array of numbers ({error})") from None


def from_arrays(arrays: Mapping[str, np.ndarray], parameters: Pairs) -> _native.Game:
    """Arrays under the names of an .npz file. The core reads their memory in place, whatever their type."""
    described = []
    for name, array in arrays.items():
        is_fortran = array.flags.f_contiguous and not array.flags.c_contiguous
        memory = np.ascontiguousarray(array.T if is_fortran else array).reshape(-1).view(np.uint8)
        described.append((name, array.dtype.str, array.shape, is_fortran, memory))
    return _native.Game.from_arrays(described, parameters)


def as_labels(names: list[str]) -> np.ndarray:
    """One text that lists them, since an array of texts is padded to the longest."""
    return np.array(json.dumps(names))


def plain(value: Any) -> Any:
    """What `json` cannot write by itself."""
    if hasattr(value, "tolist"):
        return value.tolist()
    try:
        return float(value)
    except (TypeError, ValueError):
        return str(value)


def from_json(value: Any, parameters: Pairs) -> _native.Game:
    try:
        text = json.dumps(value, default=plain)
    except (TypeError, ValueError) as error:
        raise GameError.one("game", f"it cannot be written as JSON ({error})") from None
    return _native.Game.from_bytes(text.encode(), parameters)


def from_frame(frame: Any, parameters: Pairs) -> _native.Game:
    """A matrix with its labels, or a long table."""
    if frame.ndim == 1 or frame.index.nlevels > 1 and all(frame.index.names):
        frame = frame.reset_index()
    is_missing = frame.isna().to_numpy()
    cells = frame.to_numpy(dtype=object, copy=True)
    cells[is_missing] = None
    rows = cells.tolist()
    return from_json({"columns": labels_of(frame.columns), "index": labels_of(frame.index), "data": rows}, parameters)


def labels_of(axis: Any) -> list[Any]:
    return [label if isinstance(label, int | float) and math.isfinite(label) else str(label) for label in axis.tolist()]


def from_path(path: str | os.PathLike[str], parameters: Pairs) -> _native.Game:
    path = os.path.expanduser(path)
    if not os.path.exists(path):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), path)
    return _native.Game.from_path(path, parameters)


def from_anything(source: Any, parameters: Pairs) -> _native.Game:
    if isinstance(source, str) and ("\n" in source or source.lstrip().startswith(("[", "{"))):
        source = source.encode()
    if isinstance(source, str | os.PathLike):
        return from_path(source, parameters)
    if isinstance(source, bytes):
        return _native.Game.from_bytes(source, parameters)
    if hasattr(source, "read"):
        content = source.read()
        return _native.Game.from_bytes(content.encode() if isinstance(content, str) else content, parameters)
    if is_frame(source):
        return from_frame(source, parameters)
    if isinstance(source, Mapping):
        if source and all(isinstance(value, np.ndarray) for value in source.values()):
            return from_arrays({str(name): as_numbers(value, name) for name, value in source.items()}, parameters)
        return from_json(dict(source), parameters)
    if isinstance(source, list | tuple):
        try:
            array = np.asarray(source)
        except ValueError:
            array = None
        # The reader of JSON names the place of a ragged row, or of what is no number.
        if array is None or array.dtype.kind not in "biuf":
            return from_json(source, parameters)
        source = array
    if not (is_sparse(source) or hasattr(source, "__array__")):
        wanted = "a Game, a matrix, a data frame or a path (see also Game.from_open_spiel and Game.from_gymnasium)"
        raise GameError.one("game", f"expected {wanted}, not {type(source).__name__}")
    return from_arrays({"payoffs": as_numbers(source, "payoffs")}, parameters)


def transition_arrays(payoffs: Any, transitions: Any) -> dict[str, np.ndarray]:
    """The arrays of `Game.from_arrays`. Sparse transitions stay sparse."""
    arrays = {}
    if isinstance(payoffs, list | tuple) and len({np.shape(stage) for stage in payoffs}) > 1:
        stages = [as_numbers(stage, f"payoffs[{state}]") for state, stage in enumerate(payoffs)]
        if any(stage.ndim != 2 for stage in stages):
            raise GameError.one("payoffs", "states that differ in shape need a matrix each")
        arrays["row_actions"], arrays["column_actions"] = np.array([stage.shape for stage in stages]).T
        arrays["payoffs"] = np.concatenate([stage.ravel() for stage in stages])
    else:
        arrays["payoffs"] = as_numbers(payoffs, "payoffs")
    if transitions is None:
        return arrays
    if not is_sparse(transitions):
        if isinstance(transitions, list | tuple) and any(map(is_sparse, transitions)):
            raise GameError.one("transitions", "give one sparse matrix, with a row for each cell, state after state")
        return arrays | {"transitions": as_numbers(transitions, "transitions")}
    states = transitions.shape[-1]
    matrix = (transitions if transitions.ndim == 2 else transitions.reshape(-1, states)).tocsr()
    # [state, action] is the shape of a game with one player.
    if arrays["payoffs"].ndim == 2 and len(arrays["payoffs"]) == states > 1:
        arrays["payoffs"] = arrays["payoffs"][:, :, None]
    return arrays | {
        "indptr": matrix.indptr,
        "indices": matrix.indices,
        "data": matrix.data,
        "shape": np.array(matrix.shape),
    }
