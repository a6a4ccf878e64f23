import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from routing import Plan, Problem, ProblemError
from routing.cli import main
from tests.routing.problems import corridor_data, link, random_data, task


@pytest.fixture
def run(tmp_path, capsys):
    def solve(content, *options):
        problem, out = tmp_path / "problem.json", tmp_path / "plan.json"
        problem.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        code = main(["solve", str(problem), "--out", str(out), "--seconds", "600", *options])
        return code, Plan.read(out) if out.exists() else None, capsys.readouterr().err

    return solve


def test_a_plan_is_written(run):
    code, plan, said = run(corridor_data())
    assert (code, plan.status, plan.distance, plan.bound) == (0, "optimal", 40, 40)
    assert said == "optimal: 40 m in 1 route, bound 40\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_windows_is_read(run, encoding):
    assert run(json.dumps(corridor_data(name="Três Irmãos"), ensure_ascii=False).encode(encoding))[0] == 0


def test_no_plan_exits_1_and_still_writes_the_reasons(run):
    code, plan, said = run(corridor_data(readers=[]))
    assert (code, plan.status) == (1, "infeasible")
    assert plan.reasons[0] in said


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"{", "is not JSON"),
        (b"[" * 100_000, "is nested too deeply"),
        (b'{"days": 1, "days": 2}', "'days' is given twice"),
        (corridor_data(links=[link("g", "A", "B", -3)]), "links 'g', length: should be greater than or equal to 0"),
        (corridor_data(links=[link("g", "A", "B", float("nan"))]), "links 'g', length: should be a finite number"),
        (corridor_data(tasks=[task("P1", "lost")]), "tasks 'P1', link: there is no link 'lost'"),
        (corridor_data(tasks=[task("P1", "far"), task("P1", "far")]), "tasks 'P1', id: is used 2 times"),
        (corridor_data(readers=[{"id": "R1", "shift_second": 5}]), "did you mean 'shift_seconds'?"),
        (corridor_data(calendars={"once": {"combinations": [[2]]}}), "day 2 is past the last day, 1"),
        (corridor_data(days=10**9), "days: should be less than or equal to 371"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_exits_2_with_one_line(run, content, message):
    code, plan, said = run(content)
    assert (code, plan, said.count("\n")) == (2, None, 1)
    assert "problem.json: " in said
    assert message in said


@pytest.mark.parametrize("option", [("--seconds", "nan"), ("--threads", "0"), ("--iterations", "many")])
def test_a_bad_option_exits_2(run, option):
    with pytest.raises(SystemExit, match="2"):
        run(corridor_data(), *option)


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=3,
)


@settings(max_examples=80)
@given(st.integers(0, 50), st.data())
def test_any_value_in_any_field_is_read_or_refused_plainly(seed, draws):
    data = holder = random_data(seed)
    while True:
        key = draws.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
        if not (isinstance(holder[key], dict | list) and holder[key] and draws.draw(st.integers(0, 5))):
            break
        holder = holder[key]
    holder[key] = draws.draw(ANY_JSON)
    try:
        problem = Problem.from_dict(data)
    except ProblemError as error:
        assert str(error)
    else:
        assert Problem.from_dict(problem.to_dict()).to_dict() == problem.to_dict()


def test_the_benchmark_prints_a_row_for_each_problem_and_flags_faults(tmp_path, capsys):
    (tmp_path / "reference.csv").write_text("name,best\nfair,50\nrefuted,30\n")
    for name in "fair", "refuted":
        (tmp_path / f"{name}.json").write_text(json.dumps(corridor_data()))
    assert main(["benchmark", str(tmp_path), "fair", "--seconds", "600"]) == 0
    assert "| fair | optimal | 40 | 50 | -20 % |" in capsys.readouterr().out
    assert main(["benchmark", str(tmp_path), "--seconds", "600"]) == 1
    assert "the reference beats the bound" in capsys.readouterr().out
    assert main(["benchmark", str(tmp_path / "nowhere")]) == 2
