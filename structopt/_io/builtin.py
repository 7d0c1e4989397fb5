"""The models that come with the package."""

from pathlib import Path


def builtin_models() -> dict[str, Path]:
    package = Path(__file__).resolve().parent.parent
    # A wheel carries the checkout's models/ inside the package.
    folder = package / "_builtin" if (package / "_builtin").is_dir() else package.parent / "models"
    return {path.stem: path for path in sorted(folder.glob("*.json"))}
