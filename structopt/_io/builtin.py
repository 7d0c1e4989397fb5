"""The models that come with the package."""

from pathlib import Path


def builtin_models() -> dict[str, Path]:
    """The JSON file of each built-in model, by the model's name, in alphabetical order."""
    package = Path(__file__).resolve().parent.parent
    folder_in_wheel = package / "_builtin"
    folder_in_checkout = package.parent / "models"
    folder = folder_in_wheel if folder_in_wheel.is_dir() else folder_in_checkout
    return {path.stem: path for path in sorted(folder.glob("*.json"))}
