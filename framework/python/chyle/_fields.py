"""A run's fields, as an xarray Dataset that reads each frame when it is asked for."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from . import _core
from ._errors import InputError

UNITS = {"u": "m/s", "v": "m/s", "w": "m/s", "speed": "m/s", "pressure": "Pa", "vorticity": "1/s"}
lazily: Any = indexing.LazilyIndexedArray  # as xarray's guide to backends has it


def values_in(image: dict[str, Any], name: str) -> Any:
    if name.startswith("scalar."):
        _, size, values = image["scalars"][name.removeprefix("scalar.")]
        return values / np.float32(size)
    if name in "uvw":
        return image["velocity"]["uvw".index(name) :: 3]
    values = image["velocity" if name == "speed" else name]
    if values.size == image["pressure"].size:
        return values
    return np.hypot(np.hypot(values[0::3], values[1::3]), values[2::3])


class Frames(BackendArray):
    """One quantity, by (time, y, x) or (time, z, y, x). It holds only the files' names."""

    def __init__(self, files: list[Path], name: str, cells: list[int]) -> None:
        self.files, self.name = files, name
        self.shape = (len(files), *cells[::-1])
        self.dtype = np.dtype(np.float32)

    def __getitem__(self, key: indexing.ExplicitIndexer) -> Any:
        # The adapter of xarray 2023.01 picks the wrong frames for a slice that runs backwards.
        if isinstance(key, (indexing.BasicIndexer, indexing.OuterIndexer)):
            return self.read(key.tuple)
        support = indexing.IndexingSupport.OUTER
        return indexing.explicit_indexing_adapter(key, self.shape, support, self.read)

    def read(self, key: tuple[Any, ...]) -> NDArray[np.float32]:
        frames, *cells = (np.arange(size)[part] for size, part in zip(self.shape, key))
        chosen = np.ix_(*map(np.atleast_1d, cells))
        result = np.empty((frames.size, *(along.size for along in cells)), self.dtype)
        for place, frame in enumerate(frames.flat):
            image = _core.read_image(self.files[frame])
            if tuple(image["cells"][: len(cells)]) != self.shape[:0:-1]:
                raise InputError(f"{self.files[frame]} has another grid than the first frame.")
            result[place] = values_in(image, self.name).reshape(self.shape[1:])[chosen]
        return result.reshape(sum((along.shape for along in cells), frames.shape))


def dataset_of(index: Path) -> xarray.Dataset:
    frames = _core.read_index(index)
    if not frames:
        raise InputError(f"{index} lists no frames.")
    files = [frame[1] for frame in frames]
    axes = "xyz"[: frames[0][3]]
    first = _core.read_image(files[0])
    cells = first["cells"][: len(axes)]
    flow = {name: unit for name, unit in UNITS.items() if name != "w" or "z" in axes}
    units = flow | {f"scalar.{name}": unit for name, (unit, _, _) in first["scalars"].items()}
    variables = {}
    for name, unit in units.items():
        short = name.removeprefix("scalar.")
        variable = ("time", *axes[::-1]), lazily(Frames(files, name, cells)), {"units": unit}
        variables[name if short in (*flow, "time") else short] = variable
    coordinates: dict[str, Any] = {"time": ("time", [frame[0] for frame in frames], {"units": "s"})}
    for axis, name in enumerate(axes):
        shift = 0.5 if cells[axis] > 1 else 0  # a slice's origin is its own place
        centres = (np.arange(cells[axis]) + shift) * first["spacing"][axis]
        coordinates[name] = (name, first["origin"][axis] + centres, {"units": "m"})
    return xarray.Dataset(variables, coordinates)
