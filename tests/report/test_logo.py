import io

import numpy as np
import pytest
from PIL import Image

from trialbridge.report.logo import logo_png


def redrawn(path):
    return np.asarray(Image.open(io.BytesIO(logo_png(path))))


@pytest.mark.parametrize(
    ("name", "kind", "white"),
    [("a.png", "<u2", 65535), ("a.tif", ">u2", 65535), ("a.tif", "i4", 2**30), ("a.tif", "f4", 1)],
)
def test_a_deep_grey_logo_keeps_its_shades(tmp_path, name, kind, white):
    Image.fromarray((white * np.array([[0, 0.2, 1]])).astype(kind)).save(tmp_path / name)
    assert redrawn(tmp_path / name).tolist() == [[[0, 0, 0, 255], [51, 51, 51, 255], [255, 255, 255, 255]]]


def test_a_deep_grey_logo_keeps_its_transparent_ground(tmp_path):
    Image.fromarray(np.array([[1000, 1001]], "u2")).save(tmp_path / "a.png", transparency=1000)
    assert redrawn(tmp_path / "a.png")[0, :, 3].tolist() == [0, 255]
