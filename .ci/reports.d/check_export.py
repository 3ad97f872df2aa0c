"""iohinspector reads back every run, with its count and its best value."""

from collections import defaultdict

import iohinspector  # type: ignore[import-untyped]
import stored


def main() -> None:
    """Hold both the JSON files and the .dat files against results.json."""
    expected = defaultdict(list)
    for run in stored.runs():
        if run["value"] is not None:
            expected[run["strategy"], run["objective"]].append(run)

    manager = iohinspector.DataManager()
    manager.add_folder(str(stored.folder() / "iohprofiler"))
    assert manager.n_runs == sum(map(len, expected.values())) > 0
    logged = defaultdict(list)
    for line in manager.load(monotonic=False).iter_rows(named=True):
        logged[line["data_id"]].append(line)
    maximized = {function.name: function.maximization for function in manager.functions}
    assert set(maximized.values()) == {True, False}

    for read in manager.overview.iter_rows(named=True):
        pair = read["algorithm_name"], read["function_name"]
        run, lines = expected[pair][read["instance"] - 1], logged[read["data_id"]]
        best = max if maximized[read["function_name"]] else min
        assert (read["evals"], read["best_y"]) == (run["evaluations"], run["value"])
        assert best(line["raw_y"] for line in lines) == run["value"], run
        assert lines[0]["evaluations"] == 1, run
    print(f"iohinspector read back {manager.n_runs} runs")


if __name__ == "__main__":
    main()
