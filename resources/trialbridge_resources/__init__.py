"""Files shipped with TrialBridge: the report template, icons, examples, manual and translations."""

from pathlib import Path


def resource_path(*parts: str) -> Path:
    """Where a shipped file lies, whether in a checkout, an installed wheel or a bundle."""
    return Path(__file__).resolve().parent.joinpath(*parts)
