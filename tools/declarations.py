"""Derives a compiled module's `.pxd` from its annotations, so that no signature is written twice.

- A function whose first parameter is a pointer or a `@cython.cclass` class becomes C, with no GIL.
  One whose name starts with `_` is also `inline`. Its locals are typed by annotation, by a literal, or by inference.
- If it may allocate, by itself or through others, it returns an error value when that fails. Cython tests for it
  after each call, and so hands a `MemoryError` up to Python. Any other C function cannot raise, and is not tested.
- A `@cython.cclass` class becomes an extension type with its annotated attributes as C fields.
- Under `if not cython.compiled:`, imports from compiled modules become cimports, constants C ints, and subclasses
  of `Struct` C structs.
- A Python object is asked for by a Python type: a builtin, or one that the module imports or defines.
  Any other annotation stops the build.
- A *unit* is several modules that only compiled code imports, compiled as one. They share a namespace.
"""

import ast
import builtins
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

SCALARS = {"int": "int", "bool": "bint", "float": "double"}
SCALARS |= {"Long": "long long", "Word": "unsigned long long", "Wide": "Wide", "Hook": "Hook"}
POINTERS = {
    "Ints": "int*",
    "Chars": "signed char*",
    "Bytes": "unsigned char*",
    "Longs": "long long*",
    "Address": "void*",
    "Doubles": "double*",
    "Words": "unsigned long long*",
    "Vec": "Vec_*",
    "Vecs": "Vec_*",
}
LITERALS = {int: "long long", bool: "bint", float: "double"}
ONLY_IN_PYTHON = {*SCALARS, *POINTERS, "Pointer", "Struct"}
ALLOCATING = {"refit", "make_room", "reserve", "push", "push2", "sort_distinct"}  # in satloom.native
RARE = 2147483645  # as a result. When it comes, Cython takes the GIL to see whether it is an error


def source_of(module):
    return Path(*module.split(".")).with_suffix(".py")


def name_of(source):
    return ".".join(source.with_suffix("").parts)


def is_compiled(module):
    path = source_of(module)
    return module == "satloom.native" or (path.exists() and path.read_bytes().startswith(b"# cython:"))


def is_static(node):
    return isinstance(node, ast.If) and ast.unparse(node.test) == "not cython.compiled"


def is_c_class(node):
    return isinstance(node, ast.ClassDef) and "cython.cclass" in map(ast.unparse, node.decorator_list)


def is_struct(node):
    return isinstance(node, ast.ClassDef) and "Struct" in map(ast.unparse, node.bases)


@cache
def calls_in(text):
    """By the name of each function, the names that it calls; and the module of each name that is imported as C."""
    tree, calls, origins = ast.parse(text), {}, {}
    for node in tree.body:
        if isinstance(node, ast.FunctionDef):
            called = (one.func for one in ast.walk(node) if isinstance(one, ast.Call))
            calls[node.name] = {
                one.id if isinstance(one, ast.Name) else "." + getattr(one, "attr", "") for one in called
            }
        for line in node.body if is_static(node) else ():
            origins |= {a.name: line.module for a in line.names} if isinstance(line, ast.ImportFrom) else {}
    return calls, origins


def may_allocate(source, name):
    found = [(source, name)]
    for source, name in found:
        calls, origins = calls_in(source.read_bytes())
        for called in calls[name]:
            if called == ".hook" or (called in ALLOCATING and origins.get(called) == "satloom.native"):
                return True
            home = source_of(origins[called]) if called in origins else source
            if home.exists() and called in calls_in(home.read_bytes())[0] and (home, called) not in found:
                found.append((home, called))
    return False


def c_locals(function, c_type):
    """Cython infers the rest, but gives up on variables that depend on each other."""
    kinds = {}
    for node in ast.walk(function):
        if isinstance(node, ast.AnnAssign):
            kinds[node.target.id] = c_type(node.annotation)
        elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            if isinstance(node.value, ast.Constant):
                kinds.setdefault(node.targets[0].id, LITERALS[type(node.value.value)])
            elif isinstance(node.value, ast.Compare):
                kinds.setdefault(node.targets[0].id, "bint")
    for parameter in function.args.args:
        kinds.pop(parameter.arg, None)
    if kinds:
        yield f"@cython.locals({', '.join(f'{name}={kind!r}' for name, kind in kinds.items())})"


class Module:
    """`homes` names the unit of each module that is in one."""

    def __init__(self, source, homes):
        self.source, self.homes, self.home = source, homes, homes.get(name_of(source))
        self.tree = ast.parse(source.read_bytes(), source)
        self.classes, self.structs, self.bare_returns = set(), set(), []
        self.python = {name for name, value in vars(builtins).items() if isinstance(value, type)}
        for node, static in self.statements():
            self.learn_names(node, static)

    def statements(self):
        for top in self.tree.body:
            yield from ((node, is_static(top)) for node in (top.body if isinstance(top, ast.If) else [top]))

    def learn_names(self, node, static):
        if static and isinstance(node, ast.ImportFrom) and is_compiled(node.module):
            if node.module != "satloom.native":
                for found in ast.walk(ast.parse(source_of(node.module).read_bytes())):
                    if (is_c_class(found) or is_struct(found)) and any(a.name == found.name for a in node.names):
                        self.learn_names(found, static)
        elif isinstance(node, ast.Import | ast.ImportFrom):
            self.python |= {a.asname or a.name.partition(".")[0] for a in node.names} - {"cython"}
        elif isinstance(node, ast.ClassDef):
            (self.structs if is_struct(node) else self.classes if is_c_class(node) else self.python).add(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign) and not static:
            self.python.add(ast.unparse(node.targets[0] if isinstance(node, ast.Assign) else node.target))

    def refuse(self, node, problem):
        raise SystemExit(f"{self.source}:{node.lineno}: {problem}")

    def c_name(self, name):
        """Cython refuses a struct that is named like a class of its module, even one that is never compiled."""
        return f"{name}_" if name in self.structs else name

    def c_type(self, annotation):
        name = ast.unparse(annotation)
        if isinstance(annotation, ast.Subscript) and ast.unparse(annotation.value) == "Pointer":
            item = self.c_type(annotation.slice)
            if item == "object" or item in self.classes:
                self.refuse(annotation, f"{name} points to a Python object")
            return item + "*"
        if name in self.classes | self.structs:
            return self.c_name(name)
        if kind := {**SCALARS, **POINTERS, "None": "void"}.get(name):
            return kind
        names = {node.id for node in ast.walk(annotation) if isinstance(node, ast.Name)}
        if not names or names - {*self.python, *self.classes, *SCALARS}:
            self.refuse(annotation, f"unknown type {name}")
        return "object"

    def fields(self, node):
        for field in node.body:
            if isinstance(field, ast.AnnAssign):
                name, kind, written = field.target.id, self.c_type(field.annotation), ast.unparse(field.annotation)
                if is_struct(node) and (kind == "object" or kind in self.classes):
                    self.refuse(field, f"a struct cannot hold the Python type {written}")
                # A Vec is stored in place, yet passed around as a pointer.
                yield ("Vec_", f"{name}[1]") if written == "Vec" else (kind, name)

    def static_block(self, block):
        for node in block.body:
            if isinstance(node, ast.ImportFrom) and is_compiled(node.module):
                names = [self.c_name(a.name) for a in node.names if a.name not in ONLY_IN_PYTHON]
                if names and (home := self.homes.get(node.module, node.module)) != self.home:
                    yield f"from {home} cimport {', '.join(names)}"
            elif isinstance(node, ast.Assign):
                yield f'cdef extern from *:\n    int {node.targets[0].id} "({ast.unparse(node.value)})"'
            elif is_struct(node):
                for line in node.body:
                    if not (line.value is None if isinstance(line, ast.AnnAssign) else isinstance(line, ast.Expr)):
                        self.refuse(line, f"the struct {node.name} can have only fields, without defaults")
                yield f"ctypedef struct {self.c_name(node.name)}:"
                yield from (f"    {kind} {name}" for kind, name in self.fields(node))

    def function(self, node):
        kinds = {}
        for a in node.args.args:
            kinds[a.arg] = self.c_type(a.annotation or self.refuse(a, f"{a.arg} has no type"))
            if (written := ast.unparse(a.annotation)) in self.structs:
                self.refuse(a, f"the struct {written} would be copied; take a Pointer[{written}]")
        first = kinds[node.args.args[0].arg]
        if first in self.classes or first.endswith("*"):
            inline = "inline " if node.name.startswith("_") else ""
            result = self.c_type(node.returns or self.refuse(node, f"{node.name} has no return type"))
            parameters = ", ".join(f"{kind} {name}" for name, kind in kinds.items())
            yield from c_locals(node, self.c_type)
            if not may_allocate(self.source, node.name):
                errors = "noexcept"
            elif result == "void":
                result, errors = "int", "except -1"
                self.bare_returns += [one for one in ast.walk(node) if isinstance(one, ast.Return) and not one.value]
            else:
                errors = "except? NULL" if result.endswith("*") else f"except? {RARE}"
            yield f"cdef {inline}{result} {node.name}({parameters}) {errors} nogil"

    def text(self):
        """After `declarations`: its source, with a result for each `return` that must now say that all went well."""
        lines = self.source.read_text("utf-8").encode().splitlines(keepends=True)
        for node in {node.lineno: node for node in self.bare_returns}.values():
            line = lines[node.lineno - 1]
            lines[node.lineno - 1] = line[: node.end_col_offset] + b" 0" + line[node.end_col_offset :]
        return b"".join(lines).decode()

    def declarations(self):
        yield "cimport cython\nfrom satloom.native cimport Hook, Vec_, Wide"
        for node in self.tree.body:
            if is_static(node):
                yield from self.static_block(node)
            elif is_struct(node):
                self.refuse(node, f"the struct {node.name} belongs under `if not cython.compiled:`")
            elif is_c_class(node):
                yield f"@cython.final\ncdef class {node.name}:"
                for kind, name in self.fields(node):
                    public = "public " if kind in SCALARS.values() or kind == "object" else ""
                    yield f"    cdef {public}{kind} {name}"
            elif isinstance(node, ast.FunctionDef) and node.args.args:
                yield from self.function(node)


def write(target, lines):
    text = "\n".join(lines) + "\n"
    if not target.exists() or target.read_text("utf-8") != text:  # an untouched file is not compiled again
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text, "utf-8")


def write_declarations(source, homes=None, folder=Path("build/units")):
    """Returns the file to compile, which is a copy if the source does not do as it is."""
    module = Module(source, homes or {})
    write(source.with_suffix(".pxd"), module.declarations())
    if not module.bare_returns:
        return source
    write(folder / source, [module.text()])
    write(folder / source.with_suffix(".pxd"), module.declarations())
    return folder / source


def write_unit(unit, homes, folder):
    """Its modules end to end, each after those that it imports. Returns the file."""
    modules = {name: Module(source_of(name), homes) for name, home in homes.items() if home == unit}
    needs, owners = {name: [] for name in modules}, {}
    for name, module in modules.items():
        for node, _ in module.statements():
            if isinstance(node, ast.ImportFrom) and node.module in modules:
                needs[name].append(node.module)
            elif isinstance(node, ast.FunctionDef | ast.ClassDef | ast.Assign):
                defined = node.targets[0].id if isinstance(node, ast.Assign) else node.name
                if owners.setdefault(defined, name) != name:
                    module.refuse(node, f"{owners[defined]} has a {defined} too, and both are compiled into {unit}")
    ordered = [modules[name] for name in TopologicalSorter(needs).static_order()]
    target = folder / source_of(unit)
    write(target.with_suffix(".pxd"), (line for module in ordered for line in module.declarations()))
    write(target, (module.text() for module in ordered))
    return target
