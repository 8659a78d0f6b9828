"""Compiles every module whose first line is a `# cython:` comment."""

import compileall
import os
import runpy
import shlex
import subprocess
import sys
import sysconfig
from pathlib import Path
from types import SimpleNamespace

from Cython.Build import cythonize
from Cython.Compiler import Errors
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

CORES = min(os.cpu_count() or 1, 8)
THREADS = CORES if sys.platform == "linux" and sys.version_info < (3, 14) else 0  # elsewhere, workers rerun this file
# The engine is GNU C, which Microsoft's compiler does not take. Zig's Clang comes from PyPI, and runs on any system.
ZIG_TARGET = {"win-amd64": "x86_64-windows-gnu"}.get(sysconfig.get_platform())
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # C types come from the declarations; annotations stay plain Python
    "boundscheck": False,
    "auto_pickle": False,
    "binding": False,
}
# In satloom.solver: each unit, the modules that it takes, and those that stay apart since Python imports them.
# An extension takes 0.2 ms to load, and the C compiler cannot inline a call from one to another.
UNITS = {
    "cdcl.kernel": ("cdcl/core/* cdcl/heuristics/* cdcl/simplify/extension", ""),
    "cdcl.simplify.kernel": ("cdcl/simplify/*", "export schedule"),
    "cp.kernel": ("cp/* cp/propagators/*", "loading"),
    "counting.counter.kernel": ("counting/counter/*", "core graph"),
    "local.kernel": ("local/*", "globals graph layout nodes routes search"),
    "proofs.kernel": ("proofs/*", "checker grammar lrat reading"),
}


class Build(build_ext):
    def run(self):
        self.parallel = self.parallel or CORES
        try:
            super().run()
        except (CCompilerError, ExecError, PlatformError, FileNotFoundError, subprocess.CalledProcessError) as error:
            raise SystemExit(
                "to build satloom, and not install a wheel of it, you need a C compiler and the Python headers "
                f"(Debian: apt install gcc python3-dev; macOS: xcode-select --install): {error}"
            ) from None
        if self.inplace:  # as pip does for any other install; where Python may not cache, each run would compile anew
            compileall.compile_dir("satloom", quiet=1)

    def build_extension(self, extension):
        if not ZIG_TARGET:
            return super().build_extension(extension)
        module = Path(self.get_ext_fullpath(extension.name))
        linked = Path(self.build_temp, extension.name, module.name)  # the linker leaves other files beside it
        for path in module, linked:
            path.parent.mkdir(parents=True, exist_ok=True)
        command = [sys.executable, "-m", "ziglang", "cc", "-target", ZIG_TARGET, "-mcpu=baseline", "-shared", "-s"]
        command += ["-DMS_WIN64", "-DNDEBUG", "-fno-strict-overflow", *extension.extra_compile_args, *extension.sources]
        command += [f"-I{folder}" for folder in (*extension.include_dirs, *self.include_dirs)]
        command += [f"-L{folder}" for folder in self.library_dirs if os.path.isdir(folder)]
        subprocess.run([*command, f"-lpython3{sys.version_info.minor}", "-o", linked], check=True)
        linked.replace(module)


def unit_of(source):
    for unit, (patterns, apart) in UNITS.items():
        if any(source.match(f"solver/{pattern}.py") for pattern in patterns.split()):
            return None if source.stem in apart.split() else f"satloom.solver.{unit}"
    return None


def extensions():
    tool = SimpleNamespace(**runpy.run_path("tools/declarations.py"))
    compiled = {tool.name_of(p): p for p in sorted(Path("satloom").rglob("*.py")) if tool.is_compiled(tool.name_of(p))}
    homes = {name: unit for name, source in compiled.items() if (unit := unit_of(source))}
    sources = {unit: tool.write_unit(unit, homes, Path("build/units")) for unit in sorted({*homes.values()})}
    for name in sorted(compiled.keys() - homes.keys()):
        sources[name] = tool.write_declarations(compiled[name], homes)
    sources |= {f"satloom.{source.stem}": source for source in sorted(Path("satloom").glob("*.pyx"))}
    Errors.LEVEL = 2  # Cython remarks on every `inline` declaration, though it honours them
    flags = shlex.split(os.environ.get("SATLOOM_CFLAGS", "-O3 -g0"))
    flags.append("-ffp-contract=off")  # ARM would round a product and a sum once, and so search differently
    options = {"extra_compile_args": flags, "extra_link_args": flags, "include_dirs": ["satloom"]}
    modules = [Extension(name, [source.as_posix()], **options) for name, source in sources.items()]
    places = {"build_dir": "build/c", "include_path": [".", "build/units"]}
    return cythonize(modules, compiler_directives=DIRECTIVES, quiet=True, nthreads=THREADS, **places)


setup(ext_modules=extensions(), cmdclass={"build_ext": Build})
