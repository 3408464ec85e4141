"""A client that openapi-python-client makes from openapi.yaml, untouched, against a real server."""

import importlib
import io
import subprocess
import sys

import numpy as np
import pytest
from harness import ROOT

KEY = "a-key-for-this-test-only"
# The hooks only format the code, and the generator does not know that Prometheus metrics are text.
CONFIG = "{post_hooks: [], content_type_overrides: {application/openmetrics-text: text/plain}}"


@pytest.fixture(scope="module")
def generated(tmp_path_factory):
    """Gives a function that imports a module of the client. Any warning of the generator fails the tests."""
    directory = tmp_path_factory.mktemp("generated")
    (directory / "config.yaml").write_text(CONFIG)
    command = [sys.executable, "-m", "openapi_python_client", "generate", "--path", str(ROOT / "openapi.yaml")]
    command += ["--meta", "none", "--config", "config.yaml", "--fail-on-warning"]
    run = subprocess.run(command, cwd=directory, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(directory)
        yield lambda module: importlib.import_module(f"saddlepoint_client.{module}")


@pytest.fixture
def models(generated):
    return generated("models")


@pytest.fixture
def call(generated, start_server):
    client = generated("client").AuthenticatedClient(start_server(key=KEY).url, KEY, raise_on_unexpected_status=True)
    with client:
        yield lambda operation, *path, **options: generated(f"api.{operation}").sync(*path, client=client, **options)


def test_a_stored_game_is_solved_followed_and_evaluated(call, models):
    game = call("games.create_game", body=call("games.get_example", "big-match"))
    job = call("jobs.create_job", body=models.JobRequest(game.id, settings=models.Settings(tolerance=1e-9)))
    assert call("jobs.get_job", job.id, prefer="wait=60").status == models.Status.SUCCEEDED

    result = call("jobs.get_result", job.id, labels=True)
    assert result.converged
    assert result.value == pytest.approx(5, abs=1e-9)
    assert result.row_policy["play"]["stop"] == pytest.approx(1 / 11, abs=1e-7)
    assert call("jobs.list_metrics", job.id).items[-1].gap <= 1e-9
    assert [item.id for item in call("jobs.list_jobs", game_id=game.id).items] == [job.id]

    # Against a column player who always goes right, going on earns 1 a day.
    opponent = models.Opponent(models.Player.COLUMN, [[0, 1], [1]])
    evaluation = call("evaluation.evaluate_job", job.id, body=models.OpponentRequest(opponent))
    assert evaluation.best_response.value == pytest.approx(10)


def test_a_game_is_solved_in_one_request_as_a_model_or_a_file(call, models, generated):
    table = generated("types").File(io.BytesIO(b"3,-1\n-2,1\n"), file_name="game.csv")
    for body in [models.DenseGame([[3, -1], [-2, 1]]), table, models.GameForm(table)]:
        table.payload.seek(0)
        assert call("solve.solve", body=body, tolerance=1e-9).value == pytest.approx(1 / 7, abs=1e-9)


def test_a_refusal_arrives_as_a_problem_with_its_faults(call, models):
    problem = call("solve.solve", body=models.DenseGame([[1, 2], [3]]))
    assert problem.code == models.ErrorCode.INVALID_INPUT
    assert [fault.at for fault in problem.errors] == ["payoffs[1]"]


def test_files_are_downloaded(call, models):
    result = call("solve.solve", body=models.DenseGame([[3, -1], [-2, 1]]))
    table = call("jobs.download_result", result.job_id, format_=models.ResultFile.CSV)
    assert table.payload.read().startswith(b"state,player,action,probability")
    arrays = np.load(call("jobs.download_result", result.job_id, format_=models.ResultFile.NPZ).payload)
    assert arrays["value"] == pytest.approx(1 / 7, abs=1e-5)
    game = np.load(call("games.download_game", result.game_id, format_=models.GameFile.NPZ).payload)
    assert game["payoffs"].tolist() == [3, -1, -2, 1]
    assert call("jobs.download_metrics", result.job_id).payload.read().startswith(b"iteration,")
