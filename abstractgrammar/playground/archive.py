"""The installed Python code that the worker needs, as one zip file."""

import io
import zipfile
from collections.abc import Iterator
from importlib.metadata import distribution, entry_points, version
from importlib.util import find_spec
from pathlib import Path

from abstractgrammar.files.registry import GROUP

# The modules of each distribution. All of them work without their compiled parts.
_DEPENDENCIES = {
    "attrs": ("attr", "attrs"),
    "jinja2": ("jinja2",),
    "markupsafe": ("markupsafe",),
    "rich": ("rich",),
    "typing-extensions": ("typing_extensions",),
}
_NOT_RUN = {".so", ".pyd", ".dylib", ".pyc", ".pyx", ".pxi", ".c", ".cpp", ".h"}


def python_archive() -> bytes:
    """The package, the installed formalisms, and the libraries that the package needs."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        for name, content in sorted(dict(_contents()).items()):
            packed.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return archive.getvalue()


def _contents() -> Iterator[tuple[str, bytes]]:
    entries = sorted(entry_points(group=GROUP), key=lambda entry: entry.name)
    modules = {"abstractgrammar", *(entry.module.partition(".")[0] for entry in entries)}
    for module in modules.union(*_DEPENDENCIES.values()):
        yield from _files_of(module)

    # Written afresh, since an installation's own records name paths on its machine.
    number = version("abstractgrammar")
    folder = f"abstractgrammar-{number}.dist-info"
    metadata = f"Metadata-Version: 2.1\nName: abstractgrammar\nVersion: {number}\n"
    yield f"{folder}/METADATA", metadata.encode()
    lines = [f"[{GROUP}]", *(f"{entry.name} = {entry.value}" for entry in entries), ""]
    yield f"{folder}/entry_points.txt", "\n".join(lines).encode()

    for name in _DEPENDENCIES:
        for file in distribution(name).files or ():
            if file.name.startswith("LICENSE") and (path := Path(str(file.locate()))).is_file():
                yield f"licences/{name}/{file.name}", path.read_bytes()


def _files_of(module: str) -> Iterator[tuple[str, bytes]]:
    """Found as an import finds them, since an editable installation lists no files."""
    spec = find_spec(module)
    if spec is None:
        return
    if spec.submodule_search_locations is None and spec.origin:
        yield f"{module}.py", Path(spec.origin).read_bytes()
    for folder in map(Path, spec.submodule_search_locations or ()):
        for path in folder.rglob("*"):
            inner = path.relative_to(folder)
            is_hidden = any(part.startswith((".", "__pycache__")) for part in inner.parts)
            if path.is_file() and path.suffix not in _NOT_RUN and not is_hidden:
                yield f"{module}/{inner.as_posix()}", path.read_bytes()
