"""Runs one benchmark: `python -m benches NAME [OPTIONS]`."""

import ast
import importlib
import sys
from pathlib import Path


def benchmarks() -> dict[str, str]:
    """The modules that have a `main`, each with the first line of its description."""
    found = {}
    for path in sorted(Path(__file__).parent.glob("[a-z]*.py")):
        module = ast.parse(path.read_text())
        if any(isinstance(node, ast.FunctionDef) and node.name == "main" for node in module.body):
            found[path.stem] = (ast.get_docstring(module) or "").partition("\n")[0]
    return found


known = benchmarks()
if len(sys.argv) < 2 or sys.argv[1] not in known:
    sys.exit("\n".join(["usage: python -m benches NAME [--help]", *(f"  {k:12}{v}" for k, v in known.items())]))
name = sys.argv.pop(1)
sys.argv[0] = f"python -m benches {name}"
importlib.import_module(f"benches.{name}").main()
