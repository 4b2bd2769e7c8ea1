"""On a real cluster of worker processes, on loopback."""

import json
import os
from contextlib import suppress
from pathlib import Path

import joblib
import numpy as np
import pytest
from distributed import Client, LocalCluster

import zetastein as zs
from tests.support import bootstrap
from zetastein.cli import main

X = zs.Zeta(1.8).rvs(5000, random_state=0)


@pytest.fixture(scope="module")
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        LocalCluster(n_workers=2, processes=True, **settings) as cluster,
        Client(cluster) as client,
    ):
        yield client


def tasks_done(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.mark.parametrize(
    "work",
    [
        lambda: zs.OmnibusZetaTest(resampler=bootstrap(2000)).fit(X).null_distribution_,
        lambda: zs.power_study({"KS": zs.KSTest()}, {"Zeta": zs.Zeta(2)}, random_state=0).power,
        lambda: (
            zs.power_study(
                {"omnibus": zs.OmnibusZetaTest()},
                {"Zipf": zs.Zeta(2, xmax=30)},
                n_replications=50,
                method="bootstrap",
                n_resamples=999,
                random_state=0,
            ).power
        ),
    ],
    ids=["bootstrap", "warp-speed", "full power study"],
)
def test_the_cluster_gives_the_numbers_of_one_process(client, work):
    before = tasks_done(client)
    with joblib.parallel_config(backend="dask"):
        remote = work()
    assert tasks_done(client) > before
    np.testing.assert_array_equal(remote, work())


def test_the_command_line_takes_a_scheduler(client, save, capsys):
    arguments = ["test", str(save("\n".join(map(str, X)))), "--json", "--seed", "1"]
    before = tasks_done(client)
    assert main([*arguments, "--scheduler", client.scheduler.address]) == 0
    remote = json.loads(capsys.readouterr().out)
    assert tasks_done(client) > before and main([*arguments, "--jobs", "1"]) == 0
    assert remote["parts"] == json.loads(capsys.readouterr().out)["parts"]


def test_a_worker_may_end_in_mid_run(client, tmp_path):
    home, progress, ended = os.getpid(), str(tmp_path / "progress"), str(tmp_path / "ended")

    class EndsOneWorker(zs.KSTest):
        def sample_statistic(self, values, counts, distribution):
            if os.getpid() != home and not os.path.exists(ended):
                with open(progress, "a") as file:
                    file.write(".")
                if os.path.getsize(progress) > 400:
                    with suppress(FileExistsError):
                        os.mkdir(ended)
                        os._exit(1)
            return float(np.log(values) @ counts)

    with joblib.parallel_config(backend="dask"), client.as_current():
        remote = EndsOneWorker(resampler=bootstrap(1500)).fit(X).null_distribution_
    assert Path(ended).exists()
    local = EndsOneWorker(resampler=bootstrap(1500)).fit(X).null_distribution_
    np.testing.assert_array_equal(remote, local)
