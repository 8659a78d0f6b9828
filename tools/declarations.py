"""Derives a compiled module's `.pxd` from its annotations, so that no signature is written twice.

- A function whose first parameter is a pointer or a `@cython.cclass` class becomes C: no GIL, no exceptions.
  One whose name starts with `_` is also `inline`. Its locals are typed by annotation, by a literal, or by inference.
- A `@cython.cclass` class becomes an extension type with its annotated attributes as C fields.
- Under `if not cython.compiled:`, imports from compiled modules become cimports, and constants C ints.
"""

import ast
from pathlib import Path

SCALARS = {"int": "int", "bool": "bint", "float": "double", "Long": "long long", "Word": "unsigned long long"}
LITERALS = {int: "long long", bool: "bint", float: "double"}
SCALARS["Wide"] = "Wide"
POINTERS = {
    "Ints": "int*",
    "Chars": "signed char*",
    "Bytes": "unsigned char*",
    "Doubles": "double*",
    "Words": "unsigned long long*",
    "Vec": "Vec_*",
    "Vecs": "Vec_*",
}


def source_of(module):
    return Path(*module.split(".")).with_suffix(".py")


def is_compiled(module):
    path = source_of(module)
    return module == "satloom.native" or (path.exists() and path.read_bytes().startswith(b"# cython:"))


def is_c_class(node):
    return isinstance(node, ast.ClassDef) and any(ast.unparse(d) == "cython.cclass" for d in node.decorator_list)


def c_classes(tree):
    return {node.name for node in tree.body if is_c_class(node)}


def c_type(annotation, classes):
    name = ast.unparse(annotation)
    if name.startswith("Pointer["):
        return name[len("Pointer[") : -1] + "*"
    if name == "None":
        return "void"
    return name if name in classes else SCALARS.get(name) or POINTERS.get(name) or "object"


def fields(node, classes):
    for field in node.body:
        if isinstance(field, ast.AnnAssign):
            name, kind = field.target.id, c_type(field.annotation, classes)
            if ast.unparse(field.annotation) == "Vec":
                yield "Vec_", f"{name}[1]"  # stored in place, yet passed around as a pointer
            else:
                yield kind, name


def static_block(block, classes):
    for node in block.body:
        if isinstance(node, ast.ImportFrom) and is_compiled(node.module):
            names = [a.name for a in node.names if a.name not in {*SCALARS, *POINTERS, "Pointer"}]
            if node.module != "satloom.native":
                classes |= c_classes(ast.parse(source_of(node.module).read_bytes())) & set(names)
            if names:
                yield f"from {node.module} cimport {', '.join(names)}"
        elif isinstance(node, ast.Assign):
            yield f'cdef extern from *:\n    int {node.targets[0].id} "({ast.unparse(node.value)})"'


def c_locals(function, classes):
    """Cython infers the rest, but gives up on variables that depend on each other."""
    kinds = {}
    for node in ast.walk(function):
        if isinstance(node, ast.AnnAssign):
            kinds[node.target.id] = c_type(node.annotation, classes)
        elif isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            if isinstance(node.value, ast.Constant):
                kinds.setdefault(node.targets[0].id, LITERALS[type(node.value.value)])
            elif isinstance(node.value, ast.Compare):
                kinds.setdefault(node.targets[0].id, "bint")
    for parameter in function.args.args:
        kinds.pop(parameter.arg, None)
    if kinds:
        yield f"@cython.locals({', '.join(f'{name}={kind!r}' for name, kind in kinds.items())})"


def declarations(tree):
    classes = c_classes(tree)
    yield "cimport cython\nfrom satloom.native cimport Vec_, Wide"
    for node in tree.body:
        if isinstance(node, ast.If) and ast.unparse(node.test) == "not cython.compiled":
            yield from static_block(node, classes)
        elif is_c_class(node):
            yield f"@cython.final\ncdef class {node.name}:"
            for kind, name in fields(node, classes):
                public = "public " if kind in SCALARS.values() or kind == "object" else ""
                yield f"    cdef {public}{kind} {name}"
        elif isinstance(node, ast.FunctionDef) and node.args.args:
            kinds = [c_type(a.annotation, classes) for a in node.args.args]
            if kinds[0] in classes or kinds[0].endswith("*"):
                inline = "inline " if node.name.startswith("_") else ""
                parameters = ", ".join(f"{kind} {a.arg}" for kind, a in zip(kinds, node.args.args, strict=True))
                yield from c_locals(node, classes)
                yield f"cdef {inline}{c_type(node.returns, classes)} {node.name}({parameters}) noexcept nogil"


def write_declarations(source):
    text = "\n".join(declarations(ast.parse(source.read_bytes()))) + "\n"
    target = source.with_suffix(".pxd")
    if not target.exists() or target.read_text() != text:  # an untouched file is not compiled again
        target.write_text(text)
