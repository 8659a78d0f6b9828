import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest

ROOT = Path(__file__).parents[2]
TOOL = runpy.run_path(str(ROOT / "tools/declarations.py"))
write_declarations, write_unit = TOOL["write_declarations"], TOOL["write_unit"]

HEADER = "# cython: infer_types=True\nimport cython\n"
STATIC = "if not cython.compiled:\n"
SHAPES = """
if not cython.compiled:
    from satloom.native import Long, Pointer, Struct, Vec

    class Span(Struct):
        low: int
        high: Long

    class Task(Struct):
        "A docstring is allowed."

        span: Span
        users: Vec
        next: Pointer[Task]


def widen(span: Pointer[Span], by: int) -> None:
    span[0].high += by
"""
PLAN = """
if not cython.compiled:
    from satloom.native import Pointer, push, refit, release
    from satloom.shapes import Task, widen


@cython.cclass
class Plan:
    first: Task
    others: Pointer[Task]

    def run(self) -> tuple[int, int, int]:
        refit(cython.address(self.others), 0, 3, cython.sizeof(self.others[0]))
        self.first.next = self.others + 2
        _use(cython.address(self.first))
        _use(self.first.next)
        _use(self.first.next)
        found = self.first.span.high, self.others[2].span.high, self.others[2].users.size
        release(self.first.users)
        release(self.others[2].users)
        refit(cython.address(self.others), 3, 0, 0)
        return found


def _use(task: Pointer[Task]) -> None:
    widen(cython.address(task[0].span), 5)
    push(task[0].users, 1)
"""


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("satloom").mkdir()


def declare(text, name="example"):
    source = Path("satloom", f"{name}.py")
    source.write_text(HEADER + dedent(text))
    write_declarations(source)
    return source.with_suffix(".pxd").read_text("utf-8")


def test_a_function_is_c_if_its_first_parameter_is_a_pointer():
    text = declare("""
        def _total(items: Ints, size: Long) -> float:
            total = 0.0
            last: Word = 0
        def plain(count: int) -> None: ...
    """)
    assert text.splitlines()[2:] == [
        "@cython.locals(total='double', last='unsigned long long')",
        "cdef inline double _total(int* items, long long size) noexcept nogil",
    ]


@pytest.mark.parametrize("kind", ["object", "bytes", "array[int]", "list[Long] | None", "abc.Sized", "Own", "Alias"])
def test_a_python_type_asks_for_an_object(kind):
    text = declare(f"""
        from array import array
        from collections import abc
        Alias = list[int]
        class Own: ...
        @cython.cclass
        class Holder:
            item: {kind}
        def use(holder: Holder, item: {kind}) -> None: ...
    """)
    assert "cdef public object item" in text and "use(Holder holder, object item)" in text


@pytest.mark.parametrize("kind", ["Lnog", "double", "list[Lnog]", "Ints | None", "cython.int", "'int'", "Pointer"])
@pytest.mark.parametrize(
    "place",
    [
        "@cython.cclass\nclass Holder: item: {}",
        STATIC + "    class Record(Struct): item: {}",
        "\ndef f(first: {}) -> None: ...",
        "\ndef f(first: Ints, second: {}) -> None: ...",
        "\ndef f(first: Ints) -> {}: ...",
        "def f(first: Ints) -> None:\n    local: {} = 0",
    ],
)
def test_an_unknown_type_is_named_with_its_file_and_line(place, kind):
    with pytest.raises(SystemExit) as refusal:
        declare(place.format(kind))
    assert str(refusal.value) == f"{Path('satloom/example.py')}:4: unknown type {kind}"


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("def f(p: Pointer[Lnog]) -> None: ...", "unknown type Lnog"),
        ("def f(p: Pointer[bytes]) -> None: ...", "points to a Python object"),
        ("def f(p) -> None: ...", "p has no type"),
        ("def f(p: Ints): ...", "f has no return type"),
        ("class A(Struct): x: int", "belongs under"),
        (STATIC + "    class A(Struct): x: bytes", "cannot hold the Python type bytes"),
        (STATIC + "    class A(Struct): x: int = 1", "only fields"),
        (STATIC + "    class A(Struct):\n        def f(self): ...", "only fields"),
        (STATIC + "    class A(Struct): x: int\ndef f(p: Ints, a: A) -> None: ...", "would be copied"),
        (STATIC + "    from satloom.native import push\ndef f(p: push) -> None: ...", "unknown type push"),
    ],
)
def test_what_c_cannot_mean_is_refused(text, problem):
    with pytest.raises(SystemExit, match=problem):
        declare(text)


def test_a_struct_of_another_module_must_be_imported():
    declare(SHAPES, "shapes")
    with pytest.raises(SystemExit, match="unknown type Span"):
        declare(PLAN + "def f(span: Pointer[Span]) -> None: ...")


def test_unchanged_declarations_are_not_written_again():
    declare(SHAPES)
    os.utime("satloom/example.pxd", (0, 0))
    declare(SHAPES + "# a remark")
    assert os.stat("satloom/example.pxd").st_mtime == 0


def test_structs_nest_and_work_in_place_by_pointer_and_in_arrays():
    if not (ROOT / "satloom").exists():
        pytest.skip("it builds from the source, and only a wheel is installed")
    pytest.importorskip("Cython")
    pytest.importorskip("setuptools")
    Path("tools").mkdir()
    Path("satloom/__init__.py").touch()
    for name in ("setup.py", "tools/declarations.py", "satloom/native.pxd", "satloom/native.pyx", "satloom/vectors.h"):
        shutil.copy(ROOT / name, name)
    declare(SHAPES, "shapes")
    declare(PLAN, "plan")
    environment = {**os.environ, "SATLOOM_CFLAGS": "-O0 -g0", "PYTHONPATH": "."}
    subprocess.run([sys.executable, "setup.py", "-q", "build_ext", "-i"], env=environment, check=True)
    script = "from satloom.plan import Plan; print(Plan().run())"
    assert subprocess.check_output([sys.executable, "-c", script], env=environment, encoding="utf-8") == "(5, 10, 2)\n"


HOMES = {"satloom.plan": "satloom.kernel", "satloom.shapes": "satloom.kernel"}


def test_a_unit_has_each_module_after_those_that_it_imports_and_others_import_from_it():
    declare(SHAPES, "shapes")
    declare(PLAN, "plan")
    unit = write_unit("satloom.kernel", HOMES, Path("units"))
    declared = unit.with_suffix(".pxd").read_text("utf-8")
    assert unit.read_text("utf-8") == HEADER + SHAPES + "\n" + HEADER + PLAN + "\n"
    assert declared.index("struct Task_:") < declared.index("class Plan:")
    assert "satloom.shapes" not in declared and "satloom.kernel" not in declared
    declare(STATIC + "    from satloom.shapes import Task, widen", "user")
    write_declarations(Path("satloom/user.py"), HOMES)
    assert "from satloom.kernel cimport Task_, widen" in Path("satloom/user.pxd").read_text("utf-8")


@pytest.mark.parametrize("text", [STATIC + "    twice = 1", "\ndef twice(items: Ints) -> None: ..."])
def test_two_modules_of_a_unit_cannot_have_one_name(text):
    declare(text, "plan")
    declare(text, "shapes")
    with pytest.raises(SystemExit, match=r"shapes\.py:4: satloom\.plan has a twice too"):
        write_unit("satloom.kernel", HOMES, Path("units"))


def test_only_what_may_allocate_is_tested_for_errors():
    declare(SHAPES, "shapes")
    declare(PLAN + "\n\ndef leave(task: Pointer[Task]) -> None:\n    _use(task)\n    return  # early\n", "plan")
    declared = Path("satloom/plan.pxd").read_text("utf-8")
    assert "cdef int leave(Task_* task) except -1 nogil" in declared
    assert "cdef void widen(Span_* span, int by) noexcept nogil" in Path("satloom/shapes.pxd").read_text("utf-8")
    assert "    return 0  # early" in write_declarations(Path("satloom/plan.py")).read_text("utf-8")
